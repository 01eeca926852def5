import type { Narrowing } from '../playwright/narrow-config.js';
import { type BurnInOutcome, defineNote } from '../shared/notes.js';
import type { Shard } from './settings.js';
import type { TestVerdict } from './verdict.js';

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
