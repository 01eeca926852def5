import { type Attempt, CUT, type TestRecord } from '../contract/tests.js';
import type { Tally } from '../contract/verdicts.js';
import { groupBy } from '../shared/group-by.js';

export interface Circumstances {
  isQuarantined: boolean;
  failOnFlakyTests: boolean;
  /** The run ended early, so a test may have had only some of its repeats. */
  endedEarly?: boolean;
}

/** Gives the function that finds a test's attempts, as one list for each repeat. */
export function repeatsFrom(attempts: readonly Attempt[]): (test: TestRecord) => Attempt[][] {
  const byId = new Map(groupBy(attempts, ({ id }) => id).map((tries) => [tries[0].id, tries]));
  return ({ ids }) => ids.map((id) => byId.get(id) ?? []);
}

/** Sums up a test's repeats, each with its retries. */
export function tallyOf(
  test: TestRecord,
  repeats: readonly Attempt[][],
  { isQuarantined, failOnFlakyTests, endedEarly = false }: Circumstances,
): Tally {
  const failed = repeats.flat().filter(({ outcome }) => outcome === 'failed');
  const runs = repeats.flat().filter(hasRun).length;
  const cut = repeats.filter(isCut).length || undefined;
  const counts = { runs, failures: failed.length, cut };
  if (runs === 0) {
    const isSkipped = test.isSkipped || repeats.flat().some(({ outcome }) => outcome === 'skipped');
    return { ...counts, verdict: isSkipped ? 'skipped' : 'not-run' };
  }
  if (!failed[0]) {
    const unfinished = endedEarly ? repeats.filter((tries) => isUnfinished(test, tries) && !isCut(tries)).length : 0;
    return unfinished > 0 ? { ...counts, unfinished, verdict: 'not-run' } : { ...counts, verdict: 'stable' };
  }
  const hasRecovered = !failOnFlakyTests && !repeats.some(neverPassed);
  return {
    ...counts,
    verdict: failed.length === runs ? 'broken' : 'flaky',
    firstError: failed[0].error?.line,
    tolerated: isQuarantined ? 'quarantined' : hasRecovered ? 'passed on retry' : undefined,
  };
}

export function hasRun({ outcome }: Attempt): boolean {
  return outcome === 'passed' || outcome === 'failed';
}

/** Whether a repeat failed, and never passed. A serial group retries a test that has passed, and that may then fail. */
export function neverPassed(tries: readonly Attempt[]): boolean {
  return tries.some(hasRun) && !tries.some(({ outcome }) => outcome === 'passed');
}

/** Whether a repeat neither ran nor was skipped on purpose. */
export function isUnfinished({ isSkipped }: TestRecord, tries: readonly Attempt[]): boolean {
  return !isSkipped && !tries.some((attempt) => hasRun(attempt) || attempt.outcome === 'skipped');
}

export function isCut(tries: readonly Attempt[]): boolean {
  return tries.some(({ annotations }) => annotations.some(({ description }) => description === CUT));
}
