// Says what the search could not try.

import type { Cause } from '../../contract/provocation.js';
import type { Attempt, TestRecord } from '../../contract/tests.js';
import { groupBy } from '../../shared/group-by.js';
import { count, listOf } from '../../shared/text.js';
import { marksOf, PROVOKED, SKIPPED } from '../marks.js';

const OUT_OF_REACH = "pwlabs reaches only a `test` that is imported as `import { test } from '@playwright/test'`";

/** Why its cause could not do all its work in an attempt. */
export function limitsOf(attempt: Attempt): string[] {
  const isOutOfReach = attempt.outcome === 'passed' && attempt.cause !== 'order' && !marksOf(attempt, PROVOKED)[0];
  return isOutOfReach ? [OUT_OF_REACH] : marksOf(attempt, SKIPPED);
}

/** The subjects that a cause did not reach, or not in full. */
export function gapsUnder(cause: Cause, subjects: readonly TestRecord[], attempts: readonly Attempt[]): string[] {
  const runsOf = new Map(groupBy(attempts, ({ key }) => key).map((runs) => [runs[0].key, runs]));
  const hasFailed = ({ key }: TestRecord): boolean => runsOf.get(key)?.some(({ error }) => error) ?? false;
  const filesWithFailure = new Set(subjects.filter(hasFailed).map(({ file }) => file));
  const reasons = subjects.flatMap(({ key, file }) => {
    const runs = runsOf.get(key);
    if (runs) return [...new Set(runs.flatMap(limitsOf))];
    return filesWithFailure.has(file) ? [] : 'Playwright did not run them again';
  });
  return groupBy(reasons, (reason) => reason).map(
    (same) => `${cause} was skipped for ${count(same.length, 'test')}, since ${same[0]}.`,
  );
}

export function noTimeFor(tests: readonly TestRecord[], causes: readonly Cause[]): string {
  return `the budget had no time to try ${listOf(tests.map(titleOf), 10)} under ${causes.join(', ')}.`;
}

export function noCauseFor(tests: readonly TestRecord[]): string {
  return `no cause can be blamed for ${listOf(tests.map(titleOf))}, which then failed without one too.`;
}

export function titleOf({ titlePath }: TestRecord): string {
  return `"${titlePath.join(' › ')}"`;
}
