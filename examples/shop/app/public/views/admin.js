import { call } from '../api.js';
import { element } from '../dom.js';
import { formatPrice } from '../money.js';

export async function adminView(root) {
  const orders = await call('admin/orders');
  root.append(element('output', {}, orders.error ?? `Takings ${formatPrice(takings(orders))}`));
}

function takings(orders) {
  let cents = 0;
  for (const order of orders) cents += order.cents;
  return cents;
}
