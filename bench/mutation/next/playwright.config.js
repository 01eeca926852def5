import { defineConfig } from '@playwright/test';

const baseURL = `http://127.0.0.1:${process.env.PORT}`;

export default defineConfig({
  testDir: 'tests',
  workers: 1,
  timeout: 90_000,
  expect: { timeout: 10_000 },
  use: { baseURL, actionTimeout: 20_000 },
  webServer: {
    command: process.env.APP_MODE === 'dev' ? 'npm run dev' : 'npm run build && npm start',
    url: `${baseURL}/robots.txt`,
    timeout: 300_000,
  },
});
