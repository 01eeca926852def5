export { defineConfig } from './config/define-config.js';
export type { PwlabsConfig } from './config/schema.js';
export type { PwlabsFixtures } from './public/all.js';
export { expect, test } from './public/all.js';
export { withPwlabs } from './run/with-pwlabs.js';
