import { setTimeout } from 'node:timers/promises';
import { expect, test } from './fixtures.js';

test('adds to the basket', async ({ basket, signal }) => {
  // Work that is given `signal` stops when the test ends or times out.
  basket.push(await setTimeout(10, 'mug', { signal }));
  expect(basket).toEqual(['teapot', 'mug']);
});
