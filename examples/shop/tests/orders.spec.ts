import { expect, test } from '@playwright/test';
import { dollars } from './helpers/money.js';

test("shows the shopper's orders", async ({ page, request }) => {
  const order = await (await request.post('/api/orders', { data: { items: [2] } })).json();
  await page.goto('/orders');
  await expect(page.getByText(`Order ${order.id}: ${dollars(650)}`)).toBeVisible();
});
