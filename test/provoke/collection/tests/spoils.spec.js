const { expect, test } = require('@playwright/test');

const settings = () => `/lists/settings-${test.info().workerIndex}`;

test('order: is spoilt straight after another', async ({ request }) => {
  expect(await (await request.get(settings())).json()).toEqual([]);
});

test('sound: resets what it needs', async ({ request }) => {
  await request.delete(settings());
  expect(await (await request.get(settings())).json()).toEqual([]);
});

test('sound: leaves a setting behind', async ({ request }) => {
  expect(await (await request.post(settings(), { data: 'dark' })).json()).toContain('dark');
});
