import { defineConfig } from '@playwright/test';

const baseURL = `http://127.0.0.1:${process.env.SHOP_PORT ?? 4310}`;

export default defineConfig({
  testDir: 'tests',
  use: { baseURL },
  webServer: { name: 'shop', command: 'node app/server.js', url: `${baseURL}/api/health`, stdout: 'pipe' },
});
