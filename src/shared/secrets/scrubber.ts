// Replaces the secrets in a text by a mask.

import { stripVTControlCharacters } from 'node:util';
import { opaqueWordsIn, SecretSet } from './secret-set.js';
import { findByShape, type Span } from './shapes.js';

export const MASK = '••••••••';

const HEADER = String.raw`(?<![a-z])(?:cookie|authorization)\\?["']?`;
const QUOTED = String.raw`"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'`;
const VALUE = String.raw`(?:Array )?(\[(?:${QUOTED}|[^[\]"'])*\]|(?:${QUOTED})(?!;))|\S.*`;
/** As a call log has it, as a key of an object or a map, or as a `name` beside its `value`. */
const HEADER_VALUE = new RegExp(String.raw`(${HEADER}(?: ?:| =>|,[\s+-]*["']?value["']?:)[ \t]*)(${VALUE})`, 'gi');

type Finder = (text: string) => Span[];

/** Both functions also remove colour codes, and change nothing in a text that they have already scrubbed. */
export interface Scrubber {
  /** Hides the known values, and whatever has the shape of a secret. */
  text(text: string): string;
  /** Also hides the value of every `cookie`, `set-cookie` and `authorization` line. */
  error(text: string): string;
}

export function scrubberOf(...sets: SecretSet[]): Scrubber {
  const finders = [findByShape, ...sets.map(({ find }) => find)];
  return {
    text: (text) => hide(text, finders),
    error(text) {
      // A reply's body may repeat what its headers hold.
      const sent = new SecretSet();
      const masked = stripVTControlCharacters(text).replace(HEADER_VALUE, (_, name, value, enclosed) => {
        sent.add(opaqueWordsIn(value));
        return name + (enclosed ? enclosed[0] + MASK + enclosed.at(-1) : MASK);
      });
      return hide(masked, [...finders, sent.find]);
    },
  };
}

/** Masks all that the finders find. Secrets that overlap get one mask, so that no part of either is left. */
export function hide(given: string, finders: readonly Finder[]): string {
  // `expect` puts colour codes inside a value.
  const text = stripVTControlCharacters(given);
  let masked = '';
  let done = 0;
  for (const [start, end] of finders.flatMap((find) => find(text)).sort(([a], [b]) => a - b)) {
    // A secret may consist of the mask's own character, and masks must not be masked without end.
    if (!/[^•]/.test(text.slice(start, end))) continue;
    if (start >= done) masked += text.slice(done, start) + MASK;
    done = Math.max(done, end);
  }
  // A mask ends the word before it, which can make that word a match.
  return done === 0 ? text : hide(masked + text.slice(done), finders);
}
