import { defineConfig } from '@playwright/test';

const baseURL = `http://127.0.0.1:${process.env.PORT}`;

export default defineConfig({
  testDir: 'tests',
  workers: 1,
  use: { baseURL, actionTimeout: 10_000 },
  webServer: {
    command: process.env.APP_MODE === 'dev' ? 'npm run dev' : 'npm run build && npm run preview',
    url: baseURL,
  },
});
