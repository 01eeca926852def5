import type { TestCase, TestError, TestResult } from '@playwright/test/reporter';
import type { QuarantinedTest } from '../../contract/notes.js';
import { failedAttempts, placeOf, type SummaryLine, summaryLineOf } from '../../playwright/reporting/summary.js';
import type { Report, SlackStatus } from '../types.js';

/** Each status, in the order in which a message lists them. */
export const STATUSES: Record<SlackStatus, { mark: string; label: string }> = {
  failed: { mark: '❌', label: 'Failed' },
  timedOut: { mark: '⏳', label: 'Timed out' },
  interrupted: { mark: '🛑', label: 'Interrupted' },
  flaky: { mark: '⚠️', label: 'Flaky' },
  quarantined: { mark: '🚧', label: 'Quarantined' },
  skipped: { mark: '⏩', label: 'Skipped' },
  didNotRun: { mark: '🚫', label: 'Did not run' },
  passed: { mark: '✅', label: 'Passed' },
};

/** A test as a message sees it. */
export interface Row {
  test: TestCase;
  /** Where Playwright's own summary counts it. */
  line: SummaryLine;
  /** The group that lists it. */
  status: SlackStatus;
  /** The last attempt that failed, if one did. */
  failure: TestResult | undefined;
  quarantine: QuarantinedTest | undefined;
}

export function rowsOf({ result, testCases }: Report): Row[] {
  const quarantined = new Map(result.quarantined?.map((entry) => [entry.id, entry]));
  return testCases.map(([test]) => {
    const line = summaryLineOf(test);
    const failure = failedAttempts(test).at(-1);
    const quarantine = quarantined.get(test.id);
    const own = line === 'failed' && failure?.status === 'timedOut' ? 'timedOut' : line;
    return { test, line, status: quarantine ? 'quarantined' : own, failure, quarantine };
  });
}

/** The rows that are to blame for a failed run, the worst first. */
export function failuresAmong(rows: readonly Row[], { result }: Report): Row[] {
  const hard = rows.filter(({ status }) => status === 'failed' || status === 'timedOut');
  // A flaky test is what a burn-in looks for, and is the cause under --fail-on-flaky-tests.
  const flakyCounts = result.status === 'failed' && (result.burnIn !== undefined || hard.length === 0);
  return [...hard, ...rows.filter(({ status }) => flakyCounts && status === 'flaky')];
}

export function nameOf(test: TestCase): string {
  const { project, spec, titles } = placeOf(test);
  return [project && `[${project}]`, spec, ...titles].filter(Boolean).join(' › ');
}

export function errorOf(failure: TestResult): string {
  if (failure.status === 'passed') return 'Expected to fail, but passed.';
  const error = failure.errors[0] ?? failure.error;
  return error ? textOf(error) : '';
}

/** An error's message, or the value that was thrown in place of an error. */
export function textOf({ message, value, stack }: TestError): string {
  return message || value || stack || '';
}
