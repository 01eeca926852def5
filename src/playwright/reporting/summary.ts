import type { TestCase, TestError, TestResult } from '@playwright/test/reporter';
import { scrubber } from '../../contract/secrets.js';
import { displayPath } from '../../shared/system/paths.js';

const ERROR_LENGTH = 300;
const WHOLE_ERROR_LENGTH = 3000;
const MOST_ERRORS = 3;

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

/** The attempts that ended otherwise than the test expects; under `test.fail()`, those that passed. */
export function failedAttempts({ results, expectedStatus }: TestCase): TestResult[] {
  return results.filter(({ status }) => status !== expectedStatus && status !== 'skipped' && status !== 'interrupted');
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

/** The first line of an error, cut short, and with no secret. */
export function errorLineOf(error: TestError): string {
  return (textOf(error).split('\n', 1)[0] ?? '').slice(0, ERROR_LENGTH);
}

/** A run's errors with their lines, cut short, and with no secret. */
export function wholeErrorOf(errors: readonly TestError[]): string {
  const texts = errors.slice(0, MOST_ERRORS).map((error) => {
    const text = textOf(error);
    const at = error.location ? `\n    at ${displayPath(error.location.file)}:${error.location.line}` : '';
    return `${text.slice(0, WHOLE_ERROR_LENGTH)}${text.length > WHOLE_ERROR_LENGTH ? '…' : ''}${at}`;
  });
  return texts.join('\n\n');
}

function textOf({ message, value }: TestError): string {
  return scrubber()
    .error(message ?? value ?? '')
    .trim();
}
