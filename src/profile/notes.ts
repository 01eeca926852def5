import { defineNote } from '../shared/notes.js';
import type { Entry } from './format.js';
import type { TestName } from './test-name.js';

export interface RunResults {
  shard: { current: number; total: number } | null;
  /** But for its sharding, the run had every test of each spec that it ran. */
  unfiltered: boolean;
  tests: (TestName & Pick<Entry, 'ms' | 'status'> & { id: string })[];
}

/** From the results reporter to the step. */
export const resultsNote = defineNote<RunResults>('profile-results');

/** From the step to the shard reporter. `durations` go by `keyOf`. */
export const balanceNote = defineNote<{ durations: [string, number][]; noDeps: boolean }>('profile-balance');
