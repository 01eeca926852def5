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

/** `option` is the one that it was typed for. */
export function parseCause(option: string, text: string): Cause {
  const cause = CAUSES.find((each) => each === text.trim());
  if (cause) return cause;
  const meant = closestWord(text, CAUSES);
  throw new PwlabsError(`${option} has no cause "${text}"${meant ? `; did you mean ${meant}?` : '.'}`, {
    cure: `The causes are ${CAUSES.join(', ')}.`,
  });
}
