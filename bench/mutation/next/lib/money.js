import { FREE_SHIPPING_FROM } from './constants';

export function formatPrice(cents) {
  return `$${(cents / 100).toFixed(2)}`;
}

export function totalOf(cents, count) {
  return cents * count;
}

export function shippingFor(total) {
  return total >= FREE_SHIPPING_FROM ? 0 : 490;
}
