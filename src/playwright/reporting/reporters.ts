import path from 'node:path';
import type { PlaywrightTestConfig, ReporterDescription } from '@playwright/test';
import type { Arguments, Preset } from '../../contract/run.js';
import { optionValue, withOptions } from '../launch/arguments.js';

/** Adds the presets' reporters around the config's own, or around Playwright's default one. */
export function withReporters(config: PlaywrightTestConfig, presets: readonly Preset[]): PlaywrightTestConfig {
  const { reporter = process.env.CI ? 'dot' : 'list' } = config;
  const own: ReporterDescription[] = typeof reporter === 'string' ? [[reporter]] : reporter;
  const all = around(own, presets, (file): ReporterDescription[] =>
    own.some(([name]) => name === file) ? [] : [[file]],
  );
  return all.length > own.length ? { ...config, reporter: all } : config;
}

/** `--reporter` replaces the config's reporters, so ours are added to it too. */
export function withReporterArguments(args: Arguments, presets: () => readonly Preset[]): Arguments {
  const given = optionValue(args, '--reporter');
  if (!given) return args;
  // The list is split at commas, which a relative path is far less likely to hold.
  return withOptions(args, {
    '--reporter': around([given], presets(), (file) => [path.relative('.', file)]).join(','),
  });
}

function around<T>(own: readonly T[], presets: readonly Preset[], describe: (file: string) => T[]): T[] {
  return [
    ...presets.flatMap(({ leadingReporters = [] }) => leadingReporters.flatMap(describe)),
    ...own,
    ...presets.flatMap(({ reporters = [] }) => reporters.flatMap(describe)),
  ];
}
