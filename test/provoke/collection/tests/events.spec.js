const { expect, test } = require('@playwright/test');

test('slow-test: waits for a response too late', async ({ page }) => {
  await page.goto('/click?ms=150');
  await page.click('#go');
  await page.waitForResponse(/echo/, { timeout: 3000 });
});

test('sound: waits for a response in time', async ({ page }) => {
  await page.goto('/click?ms=150');
  const response = page.waitForResponse(/echo/, { timeout: 3000 });
  await page.click('#go');
  await response;
});

test('slow-test: waits for a popup too late', async ({ page }) => {
  await page.goto('/popup');
  await page.click('#go');
  const popup = await page.waitForEvent('popup', { timeout: 3000 });
  await expect(popup.locator('#out')).toHaveText('loaded');
});

test('sound: waits for a popup in time', async ({ page }) => {
  await page.goto('/popup');
  const [popup] = await Promise.all([page.waitForEvent('popup', { timeout: 3000 }), page.click('#go')]);
  await expect(popup.locator('#out')).toHaveText('loaded');
});

test('slow-test: a toast that has gone', async ({ page }) => {
  await page.goto('/toast');
  await page.click('#go');
  await expect(page.locator('#out')).toHaveText('Saved');
});

test('sound: a status that stays', async ({ page }) => {
  await page.goto('/toast');
  await page.click('#go');
  await expect(page.locator('#side')).toHaveText('Last saved just now');
});
