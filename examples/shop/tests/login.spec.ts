import { expect, test } from './fixtures.js';

test.use({ storageState: { cookies: [], origins: [] } });

test('refuses a wrong password', async ({ login }) => {
  await login.signIn('shopper', 'guess');
  await expect(login.status).toHaveText('Wrong name or password');
});

test('asks a visitor to sign in for orders', async ({ page }) => {
  await page.goto('/orders');
  await expect(page.getByRole('status')).toHaveText('Sign in first');
});
