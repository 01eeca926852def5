import { expect, test } from '@playwright/test';

test.beforeEach(({ page }) => page.goto('/#/help'));

test('explains the app', async ({ page }) => {
  await expect(page.getByRole('main')).toContainText('Press Add');
  await expect(page.getByRole('main')).toContainText('help@example.com');
});

test('shows the state of the service', async ({ page }) => {
  await expect(page.getByRole('status')).toHaveText('All systems work');
});
