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
const OPAQUE = /[\w+/%-]{16,}/g;
const HOLDS_SECRET = /jwt|sid\b|key\b|session/i;

const HEADER = String.raw`(?<![a-z])(?:cookie|authorization)\\?["']?`;
const QUOTED = String.raw`"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'`;
const VALUE = String.raw`(?:Array )?\[(?:${QUOTED}|[^\]"'])*\]|(?:${QUOTED})(?!;)|\S.*`;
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
      .replace(OPAQUE, (word) => withoutFragments(word, fragments));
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
    found.push(...secretsInside(plain, []));
  });
  return found;
}

function secretsInside(text: string, outer: readonly PropertyKey[]): string[] {
  const found: string[] = [];
  mapLeaves(parseJson(text) ?? text, (leaf, keys) => {
    if (typeof leaf !== 'string') return;
    const [inner, place] = [leaf.replace(/^(Bearer|Basic|Token|JWT) /i, ''), [...outer, ...keys].join()];
    const isNamed = place === '' || isSecretKey(place) || HOLDS_SECRET.test(place);
    if (leaf !== text && /^[{["]/.test(leaf)) found.push(...secretsInside(leaf, [place]));
    else if (isDistinctive(inner) && !/^https?:|\s/.test(inner) && (isNamed || inner.length >= FRAGMENT))
      found.push(inner);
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
  const words = text.replace(/https?(:|%3A)[^\s"]*/gi, '').match(OPAQUE) ?? [];
  return words.filter((word) => /\d|[A-Z]{2}|[a-z]{16}/.test(word));
}

function withoutFragments(word: string, fragments: ReadonlySet<string>): string {
  if (fragments.size === 0) return word;
  const starts = fragmentsOf(word).flatMap((fragment, at) => (fragments.has(fragment) ? at : []));
  return starts.length > 0 ? word.slice(0, starts[0]) + MASK + word.slice((starts.at(-1) ?? 0) + FRAGMENT) : word;
}

function fragmentsOf(word: string): string[] {
  return Array.from({ length: word.length - FRAGMENT + 1 }, (_, at) => word.slice(at, at + FRAGMENT));
}
