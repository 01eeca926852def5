// How a secret can be written in a text. `a"b c` is also `a\"b c`, `a\\\"b c`, `a%22b+c` and `a&quot;b c`.

import { unescape as unescapeUrl } from 'node:querystring';
import { escapeRegExp } from '../text.js';

/** A shorter value is too likely to occur by chance. */
export const SHORTEST = 6;
/** The start of a word, also where an escape such as `%20` or `\n` comes before it. */
export const WORD_START = String.raw`(?:(?<![A-Za-z\d])|(?<=%\w\w|\\[nrt]))`;

const BACKSLASH = String.raw`(?:\\|%(?:25)?5[Cc])`;
/** A pattern for more would be too large to compile. The characters after these are matched as they are. */
const MOST_ESCAPED = 200;
const ESCAPE_LETTERS: Record<string, string> = { '\n': 'n', '\r': 'r', '\t': 't', '\b': 'b', '\f': 'f' };

/** Matches each of some values in any spelling. The longest comes first, so that one which contains another is whole. */
export function patternOf(values: readonly string[]): RegExp {
  const longestFirst = [...new Set(values)].filter(Boolean).sort((a, b) => b.length - a.length);
  return new RegExp(longestFirst.map(spellingsOf).join('|') || '(?!)', 'g');
}

/**
 * The source of a pattern for a value. Encoders differ in which characters they escape, so each character may have any
 * of its spellings. A run of backslashes is matched in one place, with the character after it, so nothing backtracks.
 */
export function spellingsOf(value: string): string {
  let escaped = 0;
  return value.replace(/(\\+)(.?)|[^A-Za-z\d]/gsu, (found, backslashes = '', character = found) => {
    if (++escaped > MOST_ESCAPED) return escapeRegExp(found);
    // JSON, `expect`, `inspect` and regular expressions each double the backslashes and add one. This allows three layers.
    const escapes = `${BACKSLASH}{${backslashes.length},${8 * backslashes.length + 7}}`;
    return character ? `${escapes}(?:${spellingsOfCharacter(character).join('|')})` : escapes;
  });
}

function spellingsOfCharacter(character: string): string[] {
  const code = character.codePointAt(0) ?? 0;
  const units = character.split('').map((unit) => `u${hex(unit.charCodeAt(0), 4)}`);
  const afterBackslash = [units.join(`${BACKSLASH}+`), `x${hex(code, 2)}`, ESCAPE_LETTERS[character] ?? []].flat();
  const inUrl = [...Buffer.from(character)].map((byte) => `%(?:25)?${hex(byte, 2)}`).join('');
  const inHtml = `&(?:amp;)?(?:[a-z]{2,6}|#0*${code}|#x0*${hex(code, 1)});`;
  const inForm = character === ' ' ? ['\\+', '%2[Bb]'] : [];
  return [inUrl, inHtml, ...inForm, `(?<=${BACKSLASH})(?:${afterBackslash.join('|')})`, escapeRegExp(character)];
}

/** The source of a pattern for a number in hexadecimal, in either case. */
function hex(code: number, digits: number): string {
  const text = code.toString(16).padStart(digits, '0');
  return text.replace(/[a-f]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);
}

/** A secret, and the other texts that give it away: decoded from a URL, a line at a time as in a diff, and in base64. */
export function variantsOf(secret: string): string[] {
  const decoded = unescapeUrl(secret);
  const lines = secret.split('\n').map((line) => line.trim());
  const others = [decoded, ...lines, ...base64Of(secret), ...base64Of(decoded)];
  return [...new Set([secret.trim(), ...others.filter(({ length }) => length >= SHORTEST)])].filter(Boolean);
}

/** What is before a value, such as the user in Basic auth, shifts its base64 by 0 to 2 bytes, and alters both ends. */
function base64Of(value: string): string[] {
  return [0, 1, 2].map((shift) => {
    const bytes = Buffer.from(' '.repeat(shift) + value);
    return bytes.toString('base64').slice(Math.ceil((shift * 4) / 3), Math.floor((bytes.length * 4) / 3));
  });
}
