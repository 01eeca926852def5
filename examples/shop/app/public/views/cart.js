import { call } from '../api.js';
import { basketItems, emptyBasket } from '../basket.js';
import { element, field } from '../dom.js';
import { formatPrice } from '../money.js';

export async function cartView(root) {
  const status = element('output', {}, `Total ${await quote()}`);
  const coupon = field('Coupon');
  root.append(
    status,
    coupon.label,
    element('button', { onclick: () => applyCoupon(coupon.input.value, status) }, 'Apply'),
    element('button', { onclick: () => checkOut(status) }, 'Check out'),
  );
}

async function quote(coupon) {
  return formatPrice((await call('quote', { items: basketItems(), coupon })).cents);
}

async function applyCoupon(coupon, status) {
  status.value = `With coupon ${await quote(coupon)}`;
}

async function checkOut(status) {
  const order = await call('orders', { items: basketItems() });
  if (order.id) emptyBasket();
  status.value = order.error ?? `Order ${order.id} placed`;
}
