import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'tests',
  forbidOnly: Boolean(process.env.CI),
  // use: { baseURL: 'http://localhost:3000' },
  // webServer: { command: 'npm start', url: 'http://localhost:3000' },
});
