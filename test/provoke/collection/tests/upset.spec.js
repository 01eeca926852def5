const { writeFileSync } = require('node:fs');
const { expect, test } = require('@playwright/test');

test('sound: ten chained requests', async ({ page }) => {
  test.setTimeout(2500);
  await page.goto('/chain');
  await expect(page.locator('#out')).toHaveText('10', { timeout: 1000 });
});

test('sound: ten chained timers, polled', async ({ page }) => {
  await page.goto('/countdown');
  await page.click('#go');
  await expect.poll(() => page.textContent('#out'), { timeout: 2000, intervals: [100] }).toBe('0');
});

test('sound: a deliberate sleep', async ({ page }) => {
  await page.goto('/banner');
  await page.click('#go');
  await page.waitForTimeout(800);
  await expect(page.locator('#side')).toHaveText('was shown');
  await expect(page.locator('#out')).toHaveText('gone');
});

test('sound: a fake clock', async ({ page }) => {
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(5000);
  await page.goto('/idle');
  await page.clock.runFor(400);
  expect(await page.textContent('#out')).toBe('away');
  await page.clock.fastForward(60_000);
  expect(await page.textContent('#out')).toBe('signed out');
});

test('sound: a two-key shortcut', async ({ page }) => {
  await page.goto('/shortcut');
  await page.keyboard.press('g');
  await page.keyboard.press('i');
  await expect(page.locator('#out')).toHaveText('inbox');
});

test('sound: a route of its own', async ({ page }) => {
  await page.route(/echo/, (route) => route.fulfill({ body: 'mocked' }));
  await page.goto('/load');
  await expect(page.locator('#out')).toHaveText('mocked');
});

test('sound: a HAR file', async ({ page, baseURL }, testInfo) => {
  const request = { method: 'GET', url: `${baseURL}/echo?text=loaded`, headers: [] };
  const response = { status: 200, headers: [], content: { text: 'recorded' } };
  writeFileSync(testInfo.outputPath('a.har'), JSON.stringify({ log: { entries: [{ request, response }] } }));
  await page.routeFromHAR(testInfo.outputPath('a.har'), { url: /echo/ });
  await page.goto('/load');
  await expect(page.locator('#out')).toHaveText('recorded');
});

test('sound: offline mode', async ({ page, context }) => {
  await page.goto('/offline');
  await context.setOffline(true);
  await page.click('#go');
  await expect(page.locator('#out')).toHaveText('offline');
  await context.setOffline(false);
  await page.click('#go');
  await expect(page.locator('#out')).toHaveText('online');
});

test('sound: a page that polls', async ({ page }) => {
  await page.goto('/live');
  await page.click('#go');
  await expect(page.locator('#out')).toHaveText('done');
});

test('sound: expects a timeout', async ({ page }) => {
  await page.goto('/load');
  await expect(page.click('#missing', { timeout: 200 })).rejects.toThrow(/Timeout 200ms/);
});

test('sound: measures time on purpose', { tag: '@no-provoke' }, async ({ request }) => {
  const start = Date.now();
  for (let times = 0; times < 30; times++) await request.get('/echo');
  expect(Date.now() - start).toBeLessThan(3000);
});
