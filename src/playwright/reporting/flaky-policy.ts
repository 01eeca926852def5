// Playwright 1.57 tells a reporter nothing of `failOnFlakyTests`, and keeps it out of blob reports. Metadata reaches both.

import type { PlaywrightTestConfig } from '@playwright/test';
import type { FullConfig } from '@playwright/test/reporter';
import type { Arguments } from '../../contract/run.js';
import { hasOption } from '../launch/arguments.js';

const KEY = 'pwlabs.failOnFlakyTests';

export function withFlakyPolicy(config: PlaywrightTestConfig, args: Arguments): PlaywrightTestConfig {
  const fails = config.failOnFlakyTests || hasOption(args, '--fail-on-flaky-tests');
  return fails ? { ...config, metadata: { ...config.metadata, [KEY]: true } } : config;
}

export function failsOnFlakyTests(config: FullConfig): boolean {
  return Boolean(config.failOnFlakyTests || config.metadata[KEY]);
}
