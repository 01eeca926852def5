// What provoking a flake means to the features that ask for it, and to those that report it.

import { PwlabsError } from '../shared/errors.js';
import { closestWord } from '../shared/text.js';

/** In the order in which they are tried. */
export const CAUSES = ['slow-network', 'slow-page', 'slow-test', 'order', 'parallel', 'clock', 'random'] as const;

export type Cause = (typeof CAUSES)[number];

/** How a test that passes on a quiet machine can be made to fail. */
export interface Fragility {
  cause: Cause;
  /** A whole command that fails. */
  replay: string;
  /** What was done to the test, in plain words. It completes "fails when …". */
  when: string;
  /** The line that failed, such as `tests/cart.spec.ts:18`. */
  at?: string | undefined;
  /** The first line of its error. */
  error?: string | undefined;
  cure: string;
}

/** How the tests did in the plain repeats. Each is named by the real path of its spec, and has its longest duration. */
export interface Plain {
  /** The most urgent first. */
  passed: { file: string; project: string; titlePath: string[]; ms: number }[];
  /** With those that got no run. */
  failed: Plain['passed'];
  /** How long Playwright and the web servers took to start, and how many workers there are. */
  pace: { startMs: number; workers: number };
}

export interface Provoked {
  /** Each by the real path of its spec. */
  fragile: { file: string; project: string; titlePath: string[]; fragility: Fragility }[];
  /** The runs by which each test was first tried under each cause. */
  tried: (Plain['passed'][number] & { cause: Cause; error?: string | undefined; hasFailed: boolean })[];
  /** What was not tried, and why, in whole sentences. */
  gaps: string[];
}

/** `option` is the one that it was typed for. */
export function parseCause(option: string, text: string): Cause {
  const cause = CAUSES.find((each) => each === text.trim());
  if (cause) return cause;
  const meant = closestWord(text, CAUSES);
  throw new PwlabsError(`${option} has no cause "${text}"${meant ? `; did you mean ${meant}?` : '.'}`, {
    cure: `The causes are ${CAUSES.join(', ')}.`,
  });
}
