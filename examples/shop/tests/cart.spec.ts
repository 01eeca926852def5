import { expect, test } from './fixtures.js';
import { dollars } from './helpers/money.js';

test.beforeEach(async ({ catalog, cart }) => {
  await catalog.open();
  await catalog.add('Teapot');
  await catalog.add('Mug');
  await cart.open();
});

test('adds up the cart', async ({ cart }) => {
  await expect(cart.status).toHaveText(`Total ${dollars(3300)}`);
});

// Flaky: it passes once, which is all that an ordinary run asks of it.
test('applies a coupon', async ({ cart }) => {
  await cart.applyCoupon('HALF');
  await expect(cart.status).toHaveText(`With coupon ${dollars(1650)}`);
});

test('places an order', async ({ cart }) => {
  await cart.checkOut();
  await expect(cart.status).toHaveText(/Order \d+ placed/);
});
