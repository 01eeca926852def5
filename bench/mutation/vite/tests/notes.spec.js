import { expect, test } from '@playwright/test';

test.beforeEach(({ page }) => page.goto('/#/notes'));

test('lists the notes', async ({ page }) => {
  await expect(page.getByRole('listitem')).toHaveText(['Buy milk', 'Call Ada']);
  await expect(page.getByRole('listitem').first()).toHaveCSS('padding', '8px');
});

test('adds a note, and shortens its title', async ({ page }) => {
  await page.getByLabel('Title').fill('Water all the plants');
  await page.getByRole('button', { name: 'Add' }).click();
  await expect(page.getByRole('listitem').last()).toHaveText('Water all th…');
});

test('clears the notes', async ({ page }) => {
  await page.getByRole('button', { name: 'Clear' }).click();
  await expect(page.getByRole('heading')).toHaveText('0 notes');
});
