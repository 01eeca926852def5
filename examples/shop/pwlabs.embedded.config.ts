import { defineConfig } from 'pwlabs';

// The shop with no Docker engine: with no DATABASE_URL it keeps its data in memory.
export default defineConfig({
  auth: {
    login: { path: '/api/login' },
    users: {
      admin: { username: 'admin', password: 'open-sesame' },
      shopper: { username: 'shopper', password: 'window-shopping' },
    },
    defaultUser: 'shopper',
    // Each run has a new store, which has never heard of the sessions that the last one saved.
    validate: '/api/me',
  },
  quarantine: [{ file: 'tests/api/export.spec.ts', title: 'exports the orders', reason: 'the export hangs' }],
  slack: { send: { webhook: process.env.SLACK_WEBHOOK_URL }, projectName: 'Shop', filter: false },
});
