import { call } from '../api.js';
import { addToBasket, basketItems } from '../basket.js';
import { element, field } from '../dom.js';
import { formatPrice } from '../money.js';

export async function catalogView(root) {
  const products = await call('products');
  const search = field('Search');
  const status = element('output', {});
  const list = element('ul', {}, ...products.map((product) => productRow(product, status)));
  search.input.oninput = () => filterRows(list, search.input.value);
  root.append(search.label, list, status);
}

function productRow({ id, name, cents }, status) {
  const onclick = () => {
    addToBasket(id);
    status.value = `${basketItems().length} in the cart`;
  };
  return element('li', {}, `${name} ${formatPrice(cents)} `, element('button', { onclick }, `Add ${name}`));
}

function filterRows(list, query) {
  for (const row of list.children) row.hidden = !row.textContent.toLowerCase().includes(query.toLowerCase());
}
