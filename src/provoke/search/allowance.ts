// What a budget leaves for provocation.

import type { Plain } from '../../contract/provocation.js';
import { keyOf, type TestName } from './notes.js';

/** A provoked run is taken to last twice a plain one, and this much more. */
const ADDED_MS = 1000;
/** A finding takes three trials: the first, its replay, and one without the cause. */
const TRIALS = 3;

export interface Allowance {
  /** The time that a trial may take, if it is likely to be enough; else 0. Undefined where there is no budget. */
  forTrial(): number | undefined;
  /** The most urgent of some tests, as many as there is time to try under one cause. */
  fitting(tests: readonly TestName[]): Set<string>;
}

export function allowanceOf(deadline: number | undefined, { passed, pace }: Omit<Plain, 'failed'>): Allowance {
  const left = (): number => (deadline ?? Number.POSITIVE_INFINITY) - Date.now();
  return {
    forTrial: () => deadline && (left() > pace.startMs + ADDED_MS ? left() : 0),
    fitting(tests) {
      const wanted = new Set(tests.map(keyOf));
      const fitting = new Set<string>();
      const room = left() - TRIALS * pace.startMs;
      let taken = 0;
      for (const test of passed.filter((each) => wanted.has(keyOf(each)))) {
        const ms = 2 * test.ms + ADDED_MS;
        if (Math.max(ms, taken + ms / pace.workers) > room) continue;
        taken += ms / pace.workers;
        fitting.add(keyOf(test));
      }
      return fitting;
    },
  };
}
