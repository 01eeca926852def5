import { defineConfig } from 'pwlabs';

// Every key is optional. Each is described in node_modules/pwlabs/docs/config.md.
export default defineConfig({
  // Variables for this file, for Playwright and for the tests. The real environment wins.
  // envFiles: ['.env'],

  // Started before Playwright and removed after it. Their exports are environment variables.
  // containers: {
  //   db: {
  //     image: 'postgres:16',
  //     ports: [5432],
  //     environment: { POSTGRES_PASSWORD: 'secret' },
  //     waitFor: { command: ['pg_isready', '--host', '127.0.0.1'] },
  //     exports: { DATABASE_URL: 'postgres://postgres:secret@{host}:{port}/postgres' },
  //   },
  // },

  // Each user logs in once. Tests start signed in as the default user.
  // auth: {
  //   login: async ({ request, user }) => {
  //     await request.post('/api/login', { data: user, failOnStatusCode: true });
  //   },
  //   users: { shopper: { username: 'shopper', password: process.env.SHOPPER_PASSWORD } },
  //   defaultUser: 'shopper',
  // },

  // One message for each run. With the variable unset, nothing is sent.
  // slack: { send: { webhook: process.env.SLACK_WEBHOOK_URL }, when: 'on-failure' },

  // `pwlabs burn-in` repeats the tests that your branch affects, and then upsets their timing and order.
  burnIn: { repeatEach: 3, provoke: true },
});
