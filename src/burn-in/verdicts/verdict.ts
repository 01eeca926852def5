import type { TestCase, TestResult } from '@playwright/test/reporter';
import type { Verdict } from '../../contract/notes.js';
import type { Fragility } from '../../contract/provocation.js';
import { errorLineOf } from '../../playwright/reporting/summary.js';
import { CUT } from '../budget/budget.js';
import type { Attempt } from './attempts.js';

const CONFIDENCE = 0.95;

/** All the runs of one test in one project. */
export interface TestVerdict {
  /** From the repository's root. */
  file: string;
  /** Undefined where the test is declared in another file than its spec. */
  line: number | undefined;
  title: string;
  /** The titles of its describe blocks, then its own. */
  titlePath: string[];
  project: string;
  /** Retries count as runs. */
  runs: number;
  failures: number;
  verdict: Verdict;
  firstError?: string;
  /** Why its failures do not fail the burn-in. */
  tolerated?: 'passed on retry' | 'quarantined';
  /** It passed each plain run, and was provoked into failing. */
  fragile?: Fragility;
  /** How many of its repeats the budget had no time for. */
  cut?: number;
  /** For the page alone. */
  attempts?: Attempt[];
}

export type Repeat = Pick<TestCase, 'expectedStatus' | 'annotations'> & {
  results: Pick<TestResult, 'status' | 'errors'>[];
};

export interface Tolerance {
  quarantined: boolean;
  failOnFlakyTests: boolean;
}

/** Judges a test by its repeats, each with its retries. */
export function judge(
  repeats: readonly Repeat[],
  { quarantined, failOnFlakyTests }: Tolerance,
): Pick<TestVerdict, 'runs' | 'failures' | 'verdict' | 'firstError' | 'tolerated' | 'cut'> {
  const attempts = repeats.map(({ results, expectedStatus }) =>
    results
      .filter(({ status }) => status !== 'skipped' && status !== 'interrupted')
      .map((result) => ({ ...result, failed: result.status !== expectedStatus })),
  );
  const runs = attempts.flat().length;
  const failed = attempts.flat().filter((attempt) => attempt.failed);
  const isCut = ({ annotations }: Repeat): boolean => annotations.some(({ description }) => description === CUT);
  const counts = { runs, failures: failed.length, cut: repeats.filter(isCut).length || undefined };
  if (runs === 0) {
    return {
      ...counts,
      verdict: repeats.some((repeat) => repeat.expectedStatus === 'skipped' && !isCut(repeat)) ? 'skipped' : 'not-run',
    };
  }
  if (!failed[0]) return { ...counts, verdict: 'stable' };
  const recovered = !failOnFlakyTests && attempts.every((tries) => !tries.at(-1)?.failed);
  return {
    ...counts,
    verdict: failed.length === runs ? 'broken' : 'flaky',
    firstError: firstErrorOf(failed[0]),
    tolerated: quarantined ? 'quarantined' : recovered ? 'passed on retry' : undefined,
  };
}

export function failsTheRun({ failures, fragile, tolerated }: TestVerdict, failOnFragile: boolean): boolean {
  return (failures > 0 || (failOnFragile && fragile !== undefined)) && !tolerated;
}

/** The flake rate above which a test would hardly have passed this many runs in a row. */
export function excludedFlakeRate(cleanRuns: number): number {
  return 1 - (1 - CONFIDENCE) ** (1 / cleanRuns);
}

function firstErrorOf({ status, errors: [error] }: Repeat['results'][number]): string {
  return (error && errorLineOf(error)) || (status === 'passed' ? 'Expected to fail, but passed.' : status);
}
