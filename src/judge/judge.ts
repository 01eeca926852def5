// The one place that decides whether a run passes. `pwlabs test`, `pwlabs burn-in`, `withPwlabs` and the merge of
// shards all call it.

import type { Results } from '../contract/tests.js';
import type { Fault, Judgement, Provoked, TestVerdict } from '../contract/verdicts.js';
import { type Quarantine, quarantinedAmong } from './quarantine.js';
import { isCut, isUnfinished, neverPassed, repeatsFrom, tallyOf } from './tally.js';

export interface Policy {
  quarantine: Quarantine;
  failOnFlakyTests: boolean;
  failOnFragile?: boolean;
  /** A test that did not run fails the run, as in a burn-in. */
  requiresEveryTest?: boolean;
}

/** Judges each test by its plain attempts and by what provoking found, and then the run. */
export function judge(results: Results, policy: Policy, provoked?: Pick<Provoked, 'fragile' | 'ending'>): Judgement {
  const { failOnFlakyTests, failOnFragile = false, requiresEveryTest = false } = policy;
  const repeatsOf = repeatsFrom(results.attempts);
  const quarantined = quarantinedAmong(policy.quarantine, results.tests);
  const endedEarly = results.status !== 'passed' && results.status !== 'failed';

  const tests = results.tests.map((test): TestVerdict => {
    const isQuarantined = quarantined.has(test);
    const tally = tallyOf(test, repeatsOf(test), { isQuarantined, failOnFlakyTests, endedEarly });
    const fragile = provoked?.fragile.get(test.key);
    const tolerated = fragile && isQuarantined ? 'quarantined' : tally.tolerated;
    const hasFailed = tally.failures > 0 || (failOnFragile && fragile !== undefined);
    return { test, ...tally, tolerated, fragile, failsTheRun: hasFailed && !tolerated };
  });

  const hasFailedTests = tests.some(({ failsTheRun }) => failsTheRun);
  const failsInPlaywright = ({ test, failures }: TestVerdict): boolean =>
    failOnFlakyTests ? failures > 0 : repeatsOf(test).some(neverPassed);
  const isExcused = results.status === 'failed' && !hasFailedTests && tests.some(failsInPlaywright);
  // A pass would vouch for the tests that a quarantined failure kept from running.
  const blocked = (isExcused ? results.tests : [])
    .filter((test) => !quarantined.has(test))
    .flatMap((test) => repeatsOf(test).filter((tries) => isUnfinished(test, tries) && !isCut(tries))).length;

  const checks: Record<Fault, boolean> = {
    interrupted: results.status === 'interrupted' || provoked?.ending === 'interrupted',
    'failed-tests': hasFailedTests,
    'not-run': requiresEveryTest && tests.some(({ verdict }) => verdict === 'not-run'),
    unprovoked: failOnFragile && provoked?.ending === 'broken',
    error: isExcused ? results.errors.length > 0 : results.status !== 'passed' && !hasFailedTests,
    blocked: blocked > 0,
  };
  const faults = (Object.keys(checks) as Fault[]).filter((fault) => checks[fault]);
  const failure = results.status === 'timedout' ? 'timedout' : 'failed';
  return {
    status: checks.interrupted ? 'interrupted' : faults.length > 0 ? failure : 'passed',
    faults,
    finished: !endedEarly && !wasCutShort(results) && (provoked?.ending ?? 'finished') === 'finished',
    tests,
    excused: isExcused ? { blocked } : undefined,
  };
}

/** Whether a limit, a signal or an error outside the tests may have kept some from running. */
export function wasCutShort({ attempts, errors, reachedMaxFailures }: Results): boolean {
  return errors.length > 0 || reachedMaxFailures || attempts.some(({ outcome }) => outcome === 'interrupted');
}
