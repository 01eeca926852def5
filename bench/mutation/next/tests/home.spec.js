import { expect, test } from '@playwright/test';

test('welcomes the visitor', async ({ page }) => {
  await page.goto('/');
  await expect(page.getByRole('heading')).toHaveText('Welcome to Leaf and Kettle');
  await expect(page.getByAltText('Logo')).toHaveJSProperty('naturalWidth', 32);
});

test('leads to the story of the shop', async ({ page }) => {
  await page.goto('/');
  await page.getByRole('link', { name: 'About' }).click();
  await page.waitForURL('/about', { timeout: 20_000 });
  await expect(page.getByRole('heading')).toHaveText('About us');
  await expect(page.getByRole('heading')).toHaveCSS('color', 'rgb(20, 83, 45)');
  await expect(page.getByRole('main')).toContainText('since 1987');
});
