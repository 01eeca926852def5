import { defineNote } from '../contract/notes.js';

/** From the step to the shard reporter, where there is a shard to balance. Tests go by `keyOf`. */
export const durationsNote = defineNote<[test: string, ms: number][]>('profile-durations');

export interface NamedServer {
  /** What a message calls it. */
  name: string;
  port: number | undefined;
  /** Its working folder. */
  dir: string;
}

/** From the preset to the step: the web servers of the config. */
export const serversNote = defineNote<NamedServer[]>('profile-servers');
