const { randomUUID } = require('node:crypto');
const { expect, test } = require('@playwright/test');

const [shared, inSerial] = [`/lists/${randomUUID()}`, `/lists/${randomUUID()}`];

test('sound: adds an order', async ({ request }) => {
  await expect(await request.post(shared, { data: 'order' })).toBeOK();
});

test('order: needs the test before it', async ({ request }) => {
  expect(await (await request.get(shared)).json()).toContain('order');
});

test.describe
  .serial('a serial group', () => {
    test('sound: adds an order', async ({ request }) => {
      await expect(await request.post(inSerial, { data: 'order' })).toBeOK();
    });

    test('sound: needs the test before it', async ({ request }) => {
      expect(await (await request.get(inSerial)).json()).toContain('order');
    });
  });
