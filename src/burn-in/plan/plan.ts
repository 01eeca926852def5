import { type BurnInOutcome, defineNote } from '../../contract/notes.js';
import type { Run } from '../../contract/run.js';
import type { Narrowing } from '../../playwright/layout/narrow-config.js';
import type { Shard } from '../settings.js';
import type { TestVerdict } from '../verdicts/verdict.js';

/** What Playwright's main process is to run. */
export interface Plan {
  narrowing: Narrowing;
  shard: Shard | undefined;
  root: string;
  failOnFlakyTests: boolean;
  funnel: BurnInOutcome['funnel'];
}

export const planNote = defineNote<Plan>('burn-in-plan');
export const verdictsNote = defineNote<TestVerdict[]>('burn-in-verdicts');

/** Gives the plan to Playwright's processes, and tells the tests that this is a burn-in. */
export function handOver(plan: Plan, run: Run): void {
  planNote.write(run, plan);
  run.env.PW_BURN_IN = 'true';
  if (run.shard) run.env.PW_SHARD = run.shard;
}
