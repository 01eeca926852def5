import type { TestCase } from '@playwright/test/reporter';
import type { Cause } from '../../contract/provocation.js';
import { failedAttempts, wholeErrorOf } from '../../playwright/reporting/summary.js';

/** One run of a test. */
export interface Attempt {
  /** The number of its repeat, from 0, or what it was provoked by. Retries share their repeat's. */
  round: number | Cause;
  outcome: 'passed' | 'failed' | 'skipped';
  ms: number;
  error?: string | undefined;
}

export function attemptsOf(repeats: readonly TestCase[]): Attempt[] {
  return repeats.flatMap((repeat, round) =>
    repeat.results.map((result): Attempt => {
      const { status, duration, errors } = result;
      const ms = Math.round(duration);
      if (!failedAttempts(repeat).includes(result)) {
        return { round, ms, outcome: status === 'skipped' || status === 'interrupted' ? 'skipped' : 'passed' };
      }
      return { round, ms, outcome: 'failed', error: wholeErrorOf(errors) || 'Expected to fail, but passed.' };
    }),
  );
}
