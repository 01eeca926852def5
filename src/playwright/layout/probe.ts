// Loads a Playwright config, or the scripts that it names, in a process of its own, where its output, variables and timers do no harm.

import { writeFileSync } from 'node:fs';
import type { PlaywrightTestConfig } from '@playwright/test';
import type { PlaywrightProject } from '../../contract/run.js';
import { defaultExport, loadModule } from '../../shared/code/load-module.js';
import { standIn } from '../../shared/code/stand-in.js';
import { packagePath } from '../../shared/system/paths.js';
import { layoutOf } from './layout.js';

const {
  configFile = '',
  configDir,
  entry,
  output,
  scripts,
  withDevices,
}: PlaywrightProject & { output: string; scripts?: string[]; withDevices?: boolean } = JSON.parse(
  process.env.PWLABS_PROBE ?? '{}',
);

/** Takes the exports of the user's config. Where Playwright loads it, a generated config calls this. */
export function wrapConfig(exports: unknown): never {
  const config = defaultExport(defaultExport(exports)) as PlaywrightTestConfig;
  writeFileSync(output, JSON.stringify(layoutOf(config, configDir)));
  process.exit(0);
}

if (require.main === module) {
  // For `require.resolve('./global-setup')`, which finds TypeScript under Playwright.
  for (const extension of ['.ts', '.mts', '.cts', '.mjs', '.cjs'])
    require.extensions[extension] ??= require.extensions['.js'];
  // Loading Playwright takes longer than selecting from thousands of specs, and most configs use only these parts.
  const noDevices = { devices: new Proxy({}, { get: () => ({}) }) };
  const playwright = standIn({ defineConfig, ...(!withDevices && noDevices) }, entry);
  const pwlabs = standIn({ withPwlabs: (config: unknown) => config }, packagePath('dist/index.js'));
  const provide = { '@playwright/test': playwright, 'playwright/test': playwright, pwlabs };
  if (!scripts) wrapConfig(loadModule(configFile, { provide }));
  for (const script of scripts) loadModule(script, { provide });
  process.exit(0);
}

function defineConfig(...configs: unknown[]): unknown {
  return configs.length === 1 ? configs[0] : require(entry).defineConfig(...configs);
}
