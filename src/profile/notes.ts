import { defineNote } from '../contract/notes.js';
import type { Entry } from './storage/format.js';
import type { TestName } from './test-name.js';

export interface RunResults {
  shard: { current: number; total: number } | null;
  /** But for its sharding, the run had every test of each spec that it ran. */
  unfiltered: boolean;
  tests: (TestName & Pick<Entry, 'ms' | 'status'> & { id: string })[];
}

/** From the results reporter to the step. */
export const resultsNote = defineNote<RunResults>('profile-results');

/** From the step to the shard reporter, where there is a shard to balance. Tests go by `keyOf`. */
export const durationsNote = defineNote<[test: string, ms: number][]>('profile-durations');

/** From the preset to the step: what to call each web server of the config. */
export const serversNote = defineNote<string[]>('profile-servers');
