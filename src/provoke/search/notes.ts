// What passes between the search, in pwlabs' process, and the Playwright of each trial.

import { defineNote } from '../../contract/notes.js';
import type { Narrowing } from '../../playwright/layout/narrow-config.js';

export interface TestName {
  /** The real path of its spec. */
  file: string;
  project: string;
  /** The titles of its describe blocks, then its own. */
  titlePath: string[];
}

/** A test in one project, as Playwright lists it. */
export interface Case extends TestName {
  id: string;
  /** Its spec as Playwright names it, links and all. */
  spec: string;
  /** Undefined where it is declared in another file than its spec. */
  line: number | undefined;
  /** Its describe blocks, from the outermost, each by the id of its first test. */
  blocks: string[];
  /** Its serial group, by the id of the first test in it, and the line of its describe block where it has one. */
  serial: { id: string; line: number | undefined } | undefined;
  optsOut: boolean;
  /** Playwright may run it beside another test. */
  mayOverlap: boolean;
}

/** One run of a test. */
export interface Attempt extends TestName {
  hasFailed: boolean;
  ms: number;
  error?: string | undefined;
  /** The line that failed. */
  at?: string | undefined;
  held: string[];
  /** Why the cause could not do all its work. */
  limits: string[];
}

export const trialNote = defineNote<{ narrowing?: Narrowing; order?: string[] }>('trial');

/** `attempts` are in the order in which they ended, and `error` is the first outside any test. */
export const trialResultNote = defineNote<{ cases: Case[]; attempts: Attempt[]; error?: string } | null>(
  'trial-result',
);

export function keyOf({ file, project, titlePath }: TestName): string {
  return JSON.stringify([file, project, titlePath]);
}
