import type { TestCase, TestError, TestResult } from '@playwright/test/reporter';
import type { Outcome } from '../../contract/tests.js';

/** The lines of the summary that ends a Playwright run. */
export type SummaryLine = 'failed' | 'interrupted' | 'flaky' | 'skipped' | 'didNotRun' | 'passed';

/** The line that counts a test. `outcome()` alone calls three of them "skipped". */
export function summaryLineOf(test: TestCase): SummaryLine {
  const outcome = test.outcome();
  if (outcome === 'expected') return 'passed';
  if (outcome === 'unexpected') return 'failed';
  if (outcome === 'flaky') return 'flaky';
  if (test.results.some(({ status }) => status === 'interrupted')) return 'interrupted';
  return test.results.length > 0 && test.expectedStatus === 'skipped' ? 'skipped' : 'didNotRun';
}

/** How one run of a test ended. This is the only meaning of "failed" in pwlabs. */
export function outcomeOf({ expectedStatus }: TestCase, { status }: TestResult): Outcome {
  if (status === 'interrupted') return status;
  if (status !== 'skipped') return status === expectedStatus ? 'passed' : 'failed';
  return expectedStatus === 'skipped' ? 'skipped' : 'not-run';
}

export function failedAttempts(test: TestCase): TestResult[] {
  return test.results.filter((result) => outcomeOf(test, result) === 'failed');
}

/** A test's project (or ''), its spec file relative to the root folder, and its describe blocks with its title. */
export function placeOf(test: TestCase): { project: string; spec: string; titles: string[] } {
  const [, project = '', spec = '', ...titles] = test.titlePath();
  return { project, spec: spec.replaceAll('\\', '/'), titles };
}

/** Playwright reports reaching `--max-failures` as an error outside any test, and marks it only by its words. */
export function isMaxFailuresNotice({ message = '' }: TestError): boolean {
  return message.includes('Testing stopped early after');
}
