import { call } from '../api.js';
import { element } from '../dom.js';
import { formatPrice } from '../money.js';

export async function ordersView(root) {
  const orders = await call('orders');
  root.append(orders.error ? element('output', {}, orders.error) : element('ul', {}, ...orders.map(orderRow)));
}

function orderRow({ id, cents }) {
  return element('li', {}, `Order ${id}: ${formatPrice(cents)}`);
}
