import type { TestCase, TestError } from '@playwright/test/reporter';
import { isMaxFailuresNotice, summaryLineOf } from '../playwright/reporting/summary.js';
import { count } from '../shared/text.js';

export interface FailedRun {
  tests: readonly TestCase[];
  isQuarantined(test: TestCase): boolean;
  /** Those outside any test. */
  errors: readonly TestError[];
  failOnFlaky: boolean;
}

/** Whether quarantine makes a failed run pass; and if not, why not, where the run does not show that plainly. */
export function judge({ tests, isQuarantined, errors, failOnFlaky }: FailedRun): { passes: boolean; why?: string } {
  const failing = tests.filter((test) => !test.ok() || (failOnFlaky && test.outcome() === 'flaky'));
  if (failing.length === 0 || !failing.every(isQuarantined)) return { passes: false };
  if (!errors.every(isMaxFailuresNotice)) return { passes: false, why: 'there was an error outside any test' };

  // A pass would vouch for the tests that the failure kept from running.
  const unfinished = tests.filter((test) => !isQuarantined(test) && isUnfinished(test)).length;
  if (unfinished === 0) return { passes: true };
  const cause = errors.length > 0 ? 'the run reached --max-failures' : 'a serial group or a project depends on it';
  return { passes: false, why: `a quarantined failure kept ${count(unfinished, 'other test')} from running: ${cause}` };
}

function isUnfinished(test: TestCase): boolean {
  const line = summaryLineOf(test);
  return line === 'interrupted' || (line === 'didNotRun' && test.expectedStatus !== 'skipped');
}
