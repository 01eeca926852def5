import { expect, test } from '@playwright/test';

test.beforeEach(({ page }) => page.goto('/#/count'));

test('counts one word', async ({ page }) => {
  await page.getByLabel('Text').fill('one');
  await expect(page.getByRole('status')).toHaveText('1 word, 1 minute');
});

test('ignores extra spaces', async ({ page }) => {
  await page.getByLabel('Text').fill(' one  two three ');
  await expect(page.getByRole('status')).toHaveText('3 words, 2 minutes');
});
