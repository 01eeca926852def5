// Takes the values of sessions out of text that leaves the machine.

import { unescape as unescapeUrl } from 'node:querystring';
import { stripVTControlCharacters } from 'node:util';
import { isSecretKey, MASK, patternOf, spellingsOf } from './secrets.js';
import { mapLeaves, parseJson } from './values.js';

const SHORTEST = 6;
/** So much of an opaque value gives it away, as where an error has cut it short. */
const FRAGMENT = 16;
const LONGEST_WHOLE = 2000;
const WORD = /[\w+-]{6,}/g;

const HEADER = String.raw`(?<![a-z])(?:cookie|authorization)\\?["']?`;
const VALUE = String.raw`\[[^\]]*\]|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\S.*`;
/** As a call log has it, as a key of an object or a map, or as a `name` beside its `value`. */
const HEADER_VALUE = new RegExp(String.raw`(${HEADER}(?: ?:| =>|,[\s+-]*["']?value["']?:)[ \t]*)(${VALUE})`, 'gi');

export interface Scrubber {
  /** Hides the known values. */
  text(text: string): string;
  /** Also hides the value of every `cookie`, `set-cookie` and `authorization` line. */
  error(text: string): string;
}

export function scrubberOf(secrets: readonly string[]): Scrubber {
  const whole = patternOf(secrets.filter(({ length }) => length <= LONGEST_WHOLE).flatMap(spellingsOf));
  const fragments = new Set(secrets.flatMap(opaqueWordsIn).flatMap(fragmentsOf));
  const text = (given: string): string =>
    stripVTControlCharacters(given)
      .replace(whole, MASK)
      .replace(WORD, (word) => (fragments.size > 0 && fragmentsOf(word).some((it) => fragments.has(it)) ? MASK : word));
  return {
    text,
    error(given) {
      const sent: string[] = [];
      const masked = stripVTControlCharacters(given).replace(HEADER_VALUE, (_, name, value) => {
        sent.push(...opaqueWordsIn(value));
        return name + MASK;
      });
      // A reply's body may repeat what its headers hold.
      return text(masked).replace(patternOf(sent), MASK);
    },
  };
}

/** The values of a stored session, and what is inside those that are JSON or escaped. */
export function secretsIn(session: unknown): string[] {
  const found: string[] = [];
  mapLeaves(session, (value, keys) => {
    const key = String(keys.at(-1));
    if (typeof value !== 'string' || !(key === 'value' || isSecretKey(key) || keys.includes('records'))) return;
    if (isDistinctive(value) || (key === 'token' && value.length >= SHORTEST)) found.push(value);
    const plain = unescapeUrl(value);
    mapLeaves(parseJson(plain) ?? plain, (inner, place) => {
      if (typeof inner !== 'string' || !isDistinctive(inner) || /^https?:|\s/.test(inner)) return;
      if (inner.length >= FRAGMENT || place.length === 0 || isSecretKey(place.join())) found.push(inner);
    });
  });
  return found;
}

/** The words of a text that could be part of a secret. */
export function distinctiveWordsIn(text: string): string[] {
  return stripVTControlCharacters(text).match(WORD)?.filter(isDistinctive) ?? [];
}

/** To hide a value such as `1`, `en-US` or `checkout` would garble a message, and protect nothing. */
export function isDistinctive(value: string): boolean {
  return value.length >= SHORTEST && !/^[A-Z]?[a-z]{1,10}$/.test(value);
}

function opaqueWordsIn(text: string): string[] {
  return text.match(WORD)?.filter((word) => word.length >= FRAGMENT && /\d/.test(word)) ?? [];
}

function fragmentsOf(word: string): string[] {
  return Array.from({ length: word.length - FRAGMENT + 1 }, (_, at) => word.slice(at, at + FRAGMENT));
}
