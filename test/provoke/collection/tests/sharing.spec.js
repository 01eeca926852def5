const { randomUUID } = require('node:crypto');
const { readFileSync, writeFileSync } = require('node:fs');
const { expect, test } = require('@playwright/test');

async function fillsACart(request, cart) {
  await request.delete(cart);
  await request.post(cart, { data: 'mug' });
  expect(await (await request.get(cart)).json()).toEqual(['mug']);
}

async function exportsTo(request, file) {
  const id = randomUUID();
  writeFileSync(file, id);
  await request.get('/echo');
  expect(readFileSync(file, 'utf8')).toBe(id);
}

test('parallel: a shared account', ({ request }) => fillsACart(request, '/lists/cart'));

test('sound: an account for each worker', ({ request }) => fillsACart(request, `/lists/${test.info().parallelIndex}`));

test('parallel: a shared file', ({ request }) => exportsTo(request, 'export.txt'));

test('sound: a file of its own', ({ request }) => exportsTo(request, test.info().outputPath('export.txt')));
