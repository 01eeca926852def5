import { expect, test } from '@playwright/test';

test('has a title and a version', async ({ page }) => {
  await page.goto('/');
  await expect(page).toHaveTitle('Notebook');
  await expect(page.getByRole('contentinfo')).toHaveText('Version 1.4.0');
});

test('navigates', async ({ page }) => {
  await page.goto('/');
  await expect(page.getByRole('heading')).toHaveText('Your Notebook');
  await expect(page.getByRole('navigation')).toHaveCSS('display', 'flex');
  await page.getByRole('link', { name: 'Notes' }).click();
  await expect(page.getByRole('heading')).toHaveText('2 notes');
});

test('says that a page is unknown', async ({ page }) => {
  await page.goto('/#/nowhere');
  await expect(page.getByRole('heading')).toHaveText('No such page');
});
