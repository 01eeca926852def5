import { expect, test } from '@playwright/test';

test('ships large orders for free', async ({ request }) => {
  expect(await (await request.get('/api/shipping?total=2999')).json()).toEqual({ shipping: 490 });
  expect(await (await request.get('/api/shipping?total=3000')).json()).toEqual({ shipping: 0 });
});

test('keeps crawlers out of the API', async ({ request }) => {
  expect(await (await request.get('/robots.txt')).text()).toContain('Disallow: /api/');
});
