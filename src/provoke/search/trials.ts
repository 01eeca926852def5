// A trial is a batch that the search runs, within the time that the budget has left.

import type { Batch, BatchRunner } from '../../contract/engine.js';
import type { Attempt, BatchResults, ListedTest } from '../../contract/tests.js';
import { hasRun } from '../../judge/tally.js';
import type { Allowance } from './allowance.js';

/** What runs as one: a serial group, or a test that is in none. */
export type Group = readonly [ListedTest, ...ListedTest[]];

export interface Trials {
  /** Runs groups, and gives the attempts that passed or failed. Throws a TrialError if it cannot. */
  run(groups: readonly Group[], how: Omit<Batch, 'tests' | 'deadline'>): Promise<Attempt[]>;
}

/** A trial gave no result. That ends the search under its cause, and not the burn-in. */
export class TrialError extends Error {
  constructor(
    message: string,
    readonly reason: 'budget' | 'broken' | 'interrupted',
  ) {
    super(message);
  }
}

export function trialsOf(runner: BatchRunner, allowance: Allowance, signal: AbortSignal): Trials {
  const { deadline } = allowance;
  const noTime = (): TrialError => new TrialError('the budget has no time left.', 'budget');
  return {
    async run(groups, how) {
      throwIfInterrupted(signal);
      if (!allowance.hasTimeForTrial(how.needsFreshState)) throw noTime();
      const results = await runner.runBatch({ ...how, tests: groups.flat(), deadline });
      if (deadline !== undefined && Date.now() >= deadline) throw noTime();
      return checked(results, signal).attempts.filter(hasRun);
    },
  };
}

/** Throws a TrialError unless the batch ran to its end. */
export function checked<Results extends BatchResults>(results: Results, signal: AbortSignal): Results {
  throwIfInterrupted(signal);
  if (results.failure) throw new TrialError(results.failure, 'broken');
  return results;
}

function throwIfInterrupted(signal: AbortSignal): void {
  if (signal.aborted) throw new TrialError('it was interrupted.', 'interrupted');
}
