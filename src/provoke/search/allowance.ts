// How long provoking takes, by what the plain repeats measured, and how much of it fits the budget.

import type { TestRecord } from '../../contract/tests.js';

/** A provoked run is taken to last twice a plain one, and this much more. */
const ADDED_MS = 1000;
/** A finding takes three trials: the first, its replay, and one without the cause. */
const TRIALS = 3;

/** What this run has measured. */
export interface Pace {
  /** The longest plain run of each test that passed, by its key. The most urgent test comes first. */
  durations: ReadonlyMap<string, number>;
  workers: number;
  /** Starting Playwright on the servers that are up. */
  startMs: number;
  /** Starting Playwright with fresh web servers, the global setup and the setup projects. */
  restartMs: number;
}

type Keyed = Pick<TestRecord, 'key'>;

export interface Allowance {
  /** When provoking must be over, as `Date.now()` has it. */
  deadline: number | undefined;
  /** How long one trial of these tests should take, with its start. */
  timeOfTrial(tests: readonly Keyed[], needsFreshState: boolean): number;
  hasTimeForTrial(needsFreshState?: boolean): boolean;
  /** The keys of the most urgent of some tests, as many as there is time to try under one cause. */
  fitting(tests: readonly Keyed[], needsFreshState: boolean): Set<string>;
}

export function allowanceOf(deadline: number | undefined, { durations, workers, startMs, restartMs }: Pace): Allowance {
  const left = (): number => (deadline ?? Number.POSITIVE_INFINITY) - Date.now();
  const timeToStart = (needsFreshState = false): number => (needsFreshState ? restartMs : startMs);
  const timeOf = (key: string): number => 2 * (durations.get(key) ?? 0) + ADDED_MS;
  return {
    deadline,
    timeOfTrial(tests, needsFreshState) {
      const times = tests.map(({ key }) => timeOf(key));
      const [total, longest] = [times.reduce((sum, ms) => sum + ms, 0), times.reduce((a, b) => Math.max(a, b), 0)];
      return timeToStart(needsFreshState) + Math.max(longest, total / workers);
    },
    hasTimeForTrial: (needsFreshState) => left() > timeToStart(needsFreshState) + ADDED_MS,
    fitting(tests, needsFreshState) {
      const wanted = new Set(tests.map(({ key }) => key));
      const fitting = new Set<string>();
      const room = left() - TRIALS * timeToStart(needsFreshState);
      let taken = 0;
      for (const key of [...durations.keys()].filter((each) => wanted.has(each))) {
        const ms = timeOf(key);
        if (Math.max(ms, taken + ms / workers) > room) continue;
        taken += ms / workers;
        fitting.add(key);
      }
      return fitting;
    },
  };
}
