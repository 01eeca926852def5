import path from 'node:path';
import type { PlaywrightTestConfig, ReporterDescription } from '@playwright/test';
import type { Arguments } from '../../contract/run.js';
import { optionValue, withOptions } from '../launch/arguments.js';

/** Adds reporters behind the config's own, or behind Playwright's default one. */
export function withReporters(config: PlaywrightTestConfig, added: readonly string[]): PlaywrightTestConfig {
  if (added.length === 0) return config;
  const { reporter = process.env.CI ? 'dot' : 'list' } = config;
  const own: ReporterDescription[] = typeof reporter === 'string' ? [[reporter]] : reporter;
  const missing = added.filter((file) => !own.some(([name]) => name === file));
  return { ...config, reporter: [...own, ...missing.map((file): ReporterDescription => [file])] };
}

/** `--reporter` replaces the config's reporters, so ours are added to it too. */
export function withReporterArguments(args: Arguments, added: () => readonly string[]): Arguments {
  const given = optionValue(args, '--reporter');
  if (!given) return args;
  // The list is split at commas, which a relative path is far less likely to hold.
  return withOptions(args, { '--reporter': [given, ...added().map((file) => path.relative('.', file))].join(',') });
}
