import { expect, test } from '@playwright/test';

test('describes a tea', async ({ page }) => {
  await page.goto('/teas/sencha');
  await expect(page).toHaveTitle('Sencha');
  await expect(page.getByRole('heading')).toHaveText('Sencha');
  await expect(page.getByRole('main')).toContainText('three minutes');
});

test('sells three packs at most', async ({ page }) => {
  await page.goto('/teas/assam');
  for (let click = 0; click < 3; click++) await page.getByRole('button', { name: 'More' }).click();
  await expect(page.locator('output')).toHaveText('$19.50');
});

test('resets the quantity', async ({ page }) => {
  await page.goto('/teas/assam');
  await page.getByRole('button', { name: 'More' }).click();
  await page.getByRole('button', { name: 'Reset' }).click();
  await expect(page.locator('output')).toHaveText('$6.50');
});

test('says that a tea is unknown', async ({ page }) => {
  await page.goto('/teas/coffee');
  await expect(page.getByRole('heading')).toHaveText('We do not have that');
});
