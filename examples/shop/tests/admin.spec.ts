import { expect, test } from 'pwlabs/auth';

test('shows the takings to an admin', async ({ asUser }) => {
  const { page } = await asUser('admin');
  await page.goto('/admin');
  await expect(page.getByRole('status')).toHaveText(/Takings \$\d/);
});

test('keeps a shopper out', async ({ page }) => {
  await page.goto('/admin');
  await expect(page.getByRole('status')).toHaveText('Admins only');
});
