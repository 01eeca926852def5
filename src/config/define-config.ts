import type { PwlabsConfig } from './schema.js';

/** Gives a config its types. */
export function defineConfig(config: PwlabsConfig): PwlabsConfig {
  return config;
}
