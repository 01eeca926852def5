import type { RunInfo } from '../contract/run.js';
import { withOptions, wordsOf } from '../playwright/launch/arguments.js';
import { withReporterArguments } from '../playwright/reporting/reporters.js';
import { presetsFor } from './features.js';

/** The words that start Playwright on a run's generated config. */
export function commandOf(run: RunInfo, generatedConfig: string): string[] {
  const args = withReporterArguments(run.args, () => presetsFor(run));
  return ['test', ...wordsOf(withOptions(args, { '--config': generatedConfig }))];
}
