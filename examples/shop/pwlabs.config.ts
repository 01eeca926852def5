import { defineConfig } from 'pwlabs';
import embedded from './pwlabs.embedded.config.js';

export default defineConfig({
  ...embedded,
  containers: {
    db: {
      image: 'pwlabs-test/postgres:15',
      ports: [5432],
      waitFor: { command: ['pg_isready', '--host', '127.0.0.1'] },
      exports: { DATABASE_URL: 'postgres://postgres@{host}:{port}/postgres' },
    },
  },
});
