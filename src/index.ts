export { defineConfig } from './config/define-config.js';
export type { PwlabsConfig } from './config/schema.js';
export { withPwlabs } from './run/with-pwlabs.js';
