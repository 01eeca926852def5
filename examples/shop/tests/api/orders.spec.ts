import { expect, test } from '@playwright/test';

test('knows who is signed in', async ({ request }) => {
  expect(await (await request.get('/api/me')).json()).toEqual({ username: 'shopper' });
});

test('stores an order', async ({ request }) => {
  const order = await (await request.post('/api/orders', { data: { items: [1, 3] } })).json();
  expect(order).toMatchObject({ username: 'shopper', cents: 3300 });
  expect(await (await request.get('/api/orders')).json()).toContainEqual(order);
});

test('refuses an empty order', async ({ request }) => {
  expect((await request.post('/api/orders', { data: { items: [] } })).status()).toBe(400);
});
