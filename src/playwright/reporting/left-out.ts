import { existsSync, readFileSync } from 'node:fs';
import type { FullConfig, Suite } from '@playwright/test/reporter';
import type { Arguments } from '../../contract/run.js';
import { filtersOf, hasOption, optionValues } from '../launch/arguments.js';

const TEST_FILTERS = [
  '--grep',
  '--grep-invert',
  '--last-failed',
  '--test-list',
  '--test-list-invert',
  '--only-changed',
];

/** What a run may have left out of the suite: nothing, whole spec files, or any single test. */
export function leftOutOf(config: FullConfig, suite: Suite, args: Arguments): 'nothing' | 'files' | 'tests' {
  // Older releases of Playwright take what follows `--` for filters too.
  const filters = [...filtersOf(args), ...optionValues(args, '--')];
  const greps = [config, ...config.projects].some(({ grep, grepInvert }) => grepInvert || String(grep) !== '/.*/');
  const picksTests =
    config.shard || greps || hasOption(args, ...TEST_FILTERS) || filters.some((text) => /:\d+$/.test(text));
  if (picksTests || usesOnly(new Set(suite.allTests().map(({ location }) => location.file)))) return 'tests';
  const ran = new Set(suite.suites.map(({ title }) => title));
  return filters.length > 0 || config.projects.some(({ name }) => !ran.has(name)) ? 'files' : 'nothing';
}

/** No reporter is told of `test.only`, but it must stand in a file that ran. */
export function usesOnly(files: ReadonlySet<string>): boolean {
  return [...files].some((file) => existsSync(file) && /\.only\s*\(/.test(readFileSync(file, 'utf8')));
}
