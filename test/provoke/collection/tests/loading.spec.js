const { expect, test } = require('@playwright/test');

test('slow-network: a sleep in place of a wait', async ({ page }) => {
  await page.goto('/click');
  await page.click('#go');
  await page.waitForTimeout(300);
  expect(await page.textContent('#out')).toBe('done');
});

test('sound: waits for the answer', async ({ page }) => {
  await page.goto('/click');
  await page.click('#go');
  await expect(page.locator('#out')).toHaveText('done');
});

test('slow-network: a read before the data', async ({ page }) => {
  await page.goto('/load');
  await page.hover('#go');
  expect(await page.textContent('#out')).toBe('loaded');
});

test('sound: waits for the data', async ({ page }) => {
  await page.goto('/load');
  await page.hover('#go');
  await expect(page.locator('#out')).toHaveText('loaded');
});

test('slow-network: waits for one answer and reads another', async ({ page }) => {
  await page.goto('/two');
  await expect(page.locator('#out')).toHaveText('3');
  expect(await page.textContent('#side')).toBe('Ann');
});

test('sound: waits for both answers', async ({ page }) => {
  await page.goto('/two');
  await expect(page.locator('#out')).toHaveText('3');
  await expect(page.locator('#side')).toHaveText('Ann');
});

test('slow-network: a click before hydration', async ({ page }) => {
  await page.goto('/hydrate');
  await page.click('#go');
  await expect(page.locator('#out')).toHaveText('clicked');
});

test('sound: waits for hydration', async ({ page }) => {
  await page.goto('/hydrate');
  await expect(page.locator('#side')).toHaveText('ready');
  await page.click('#go');
  await expect(page.locator('#out')).toHaveText('clicked');
});

test('slow-network: a stale answer replaces a fresh one', async ({ page }) => {
  await page.goto('/search');
  await page.fill('#field', 'te');
  await page.fill('#field', 'teapot');
  await expect(page.locator('#out')).toHaveText('teapot');
});

test('sound: a stale answer is dropped', async ({ page }) => {
  await page.goto('/search?guarded');
  await page.fill('#field', 'te');
  await page.fill('#field', 'teapot');
  await expect(page.locator('#out')).toHaveText('teapot');
});
