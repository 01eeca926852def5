import { expect, test } from '@playwright/test';

test.beforeEach(({ page }) => page.goto('/'));

test('shows the images', async ({ page }) => {
  await expect(page.getByAltText('Logo')).toHaveJSProperty('naturalWidth', 32);
  await expect(page.getByAltText('Banner')).toHaveJSProperty('naturalWidth', 120);
});

test('has the accent colour', async ({ page }) => {
  await expect(page.getByRole('heading')).toHaveCSS('color', 'rgb(30, 64, 175)');
});
