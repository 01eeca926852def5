import { defineNote } from '../contract/notes.js';

/** From the step to the shard reporter, where there is a shard to balance. Tests go by `keyOf`. */
export const durationsNote = defineNote<[test: string, ms: number][]>('profile-durations');

/** From the preset to the step: what to call each web server of the config. */
export const serversNote = defineNote<string[]>('profile-servers');
