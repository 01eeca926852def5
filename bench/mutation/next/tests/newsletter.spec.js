import { expect, test } from '@playwright/test';

async function signUp(page, email) {
  await page.goto('/newsletter');
  await page.getByLabel('Email').fill(email);
  await page.getByRole('button', { name: 'Subscribe' }).click();
}

test('subscribes', async ({ page }) => {
  await signUp(page, 'ada@example.com');
  await expect(page.getByRole('heading')).toHaveText('Our newsletter');
  await expect(page.locator('output')).toHaveText('Subscribed ada@example.com');
});

test('refuses a bad address', async ({ page }) => {
  await signUp(page, 'ada');
  await expect(page.locator('output')).toHaveText('That is not an address');
});
