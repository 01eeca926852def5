const { randomUUID } = require('node:crypto');
const { expect, test } = require('@playwright/test');

test('slow-network: leaves before the save', async ({ page }) => {
  await page.goto(`/notes?owner=${randomUUID()}`);
  await page.fill('#field', 'milk');
  await page.click('#go');
  await page.reload();
  await expect(page.locator('#out')).toHaveText('["milk"]');
});

test('sound: leaves after the save', async ({ page }) => {
  await page.goto(`/notes?owner=${randomUUID()}`);
  await page.fill('#field', 'milk');
  await page.click('#go');
  await expect(page.locator('#side')).toHaveText('saved');
  await page.reload();
  await expect(page.locator('#out')).toHaveText('["milk"]');
});

test('slow-network: a missing await', async ({ page, request }) => {
  const owner = randomUUID();
  request.post(`/lists/${owner}`, { data: 'milk' });
  await page.goto(`/notes?owner=${owner}`);
  await expect(page.locator('#out')).toHaveText('["milk"]');
});

test('sound: awaits its set-up', async ({ page, request }) => {
  const owner = randomUUID();
  await request.post(`/lists/${owner}`, { data: 'milk' });
  await page.goto(`/notes?owner=${owner}`);
  await expect(page.locator('#out')).toHaveText('["milk"]');
});
