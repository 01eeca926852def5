import { expect, test } from '@playwright/test';

test('lists the teas', async ({ page }) => {
  await page.goto('/teas');
  await expect(page.getByRole('listitem')).toHaveText(['Assam $6.50', 'Sencha $9.00']);
  await expect(page.getByRole('listitem').first()).toHaveCSS('padding', '12px');
});

test('searches in any case', async ({ page }) => {
  await page.goto('/teas?q=SEN');
  await expect(page.getByRole('listitem')).toHaveText([/Sencha/]);
});

test('keeps the old address', async ({ page }) => {
  await page.goto('/shop');
  await expect(page).toHaveURL('/teas');
});
