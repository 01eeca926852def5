const { expect, test } = require('@playwright/test');

test('clock: takes the day from two clocks', async ({ page }) => {
  await page.goto('/today');
  expect(await page.textContent('#out')).toBe(new Date().toLocaleDateString('sv'));
});

test('sound: sets the day', async ({ page }) => {
  await page.clock.setFixedTime('2030-05-06T02:00:00Z');
  await page.goto('/today');
  expect(await page.textContent('#out')).toMatch(/^2030-05/);
});

test('random: short ids', async ({ page }) => {
  await page.goto('/rows');
  await page.dblclick('#go');
  expect(await page.textContent('#out')).toBe('2');
});

test('sound: long ids', async ({ page }) => {
  await page.goto('/rows?uuid');
  await page.dblclick('#go');
  expect(await page.textContent('#out')).toBe('2');
});
