import { expect, test } from './fixtures.js';
import { dollars } from './helpers/money.js';

test('lists the products with their prices', async ({ catalog }) => {
  await catalog.open();
  await expect(catalog.products).toContainText([dollars(2400), dollars(650), dollars(900)]);
});

test('narrows the list to a search', async ({ catalog }) => {
  await catalog.open();
  await catalog.search('tea');
  await expect(catalog.products).toContainText(['Teapot', 'Green tea']);
  await expect(catalog.products).toHaveCount(2);
});
