// What judge/ makes of a run's results.

import { count } from '../shared/text.js';
import type { Fragility } from './provocation.js';
import type { Attempt, Results, TestRecord } from './tests.js';

export type Verdict = 'stable' | 'flaky' | 'broken' | 'skipped' | 'not-run';

/** How one test did in all its plain runs. Retries count as runs. */
export interface Tally {
  runs: number;
  failures: number;
  /** How many of its repeats the budget had no time for. */
  cut?: number | undefined;
  /** How many of its repeats were left when the run ended early. */
  unfinished?: number | undefined;
  verdict: Verdict;
  firstError?: string | undefined;
  /** Why its failures do not fail the run. */
  tolerated?: 'passed on retry' | 'quarantined' | undefined;
  /** It passed each plain run, and was provoked into failing. */
  fragile?: Fragility | undefined;
}

/** What the search for fragile tests found. */
export interface Provoked {
  /** By the key of each test. */
  fragile: Map<string, Fragility>;
  /** The runs by which each test was first tried under each cause. */
  attempts: Attempt[];
  /** What was not tried, and why, in whole sentences. */
  gaps: string[];
  /** `broken` where Playwright died or could not start. A search that the budget cut short counts as finished. */
  ending: 'finished' | 'broken' | 'interrupted';
}

export interface TestVerdict extends Tally {
  test: TestRecord;
  failsTheRun: boolean;
}

/**
 * A reason why a run does not pass.
 * - `interrupted`: a signal stopped the tests or the provoking.
 * - `failed-tests`: a test failed that nothing excuses.
 * - `not-run`: a test that had to run did not.
 * - `unprovoked`: fragile tests are to fail the run, and the search for them broke off.
 * - `error`: Playwright failed the run for something other than a test.
 * - `blocked`: only quarantined tests failed, but they kept others from running.
 */
export type Fault = 'interrupted' | 'failed-tests' | 'not-run' | 'unprovoked' | 'error' | 'blocked';

export interface Judgement {
  status: NonNullable<Results['status']>;
  /** Empty where the run passes. */
  faults: Fault[];
  /** Every test, plain and provoked, was given its turn. */
  finished: boolean;
  tests: TestVerdict[];
  /** There where quarantined tests are the only ones that failed. `blocked` counts the runs that they prevented. */
  excused: { blocked: number } | undefined;
}

/** Completes "passed, but …", in each of a burn-in's reports. */
export function notTested(files: number): string {
  return `${count(files, 'changed file was', 'changed files were')} not tested`;
}
