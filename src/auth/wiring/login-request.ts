import { defineNote } from '../../contract/notes.js';
import type { Selection } from '../sessions/status.js';

/** Makes a run that of `pwlabs auth login`: its global setup logs these users in afresh, and says so. */
export const loginRequestNote = defineNote<Selection>('auth-login');
