const { expect, test } = require('@playwright/test');

test('slow-page: a sleep against a debounce', async ({ page }) => {
  await page.goto('/debounce');
  await page.fill('#field', 'mug');
  await page.waitForTimeout(500);
  expect(await page.textContent('#out')).toBe('mug');
});

test('sound: waits out a debounce', async ({ page }) => {
  await page.goto('/debounce');
  await page.fill('#field', 'mug');
  await expect(page.locator('#out')).toHaveText('mug');
});

test('slow-page: a sleep against a transition', async ({ page }) => {
  await page.goto('/drawer');
  await page.click('#go');
  await page.waitForTimeout(450);
  expect((await page.locator('#drawer').boundingBox()).width).toBe(200);
});

test('sound: waits out a transition', async ({ page }) => {
  await page.goto('/drawer');
  await page.click('#go');
  await expect(page.locator('#drawer')).toHaveCSS('width', '200px');
});
