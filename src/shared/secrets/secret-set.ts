import { lazily } from '../memoize.js';
import { FRAGMENT, isDistinctive } from './collect.js';
import { type Span, spansOf } from './shapes.js';
import { spellingsOf, variantsOf, WORD_START } from './spellings.js';

/** A longer value is found by its fragments alone. */
const LONGEST_WHOLE = 2000;
const OPAQUE = /[\w+/%-]{16,}/g;
/** The end of a word that is not in the path of a source file. */
const WORD_END = String.raw`(?![A-Za-z\d]|[\w./\\-]{0,200}\.[cm]?[jt]sx?\b)`;
/** Where pwlabs' own messages name a user. A password may equal that name, and a mask there would give it away. */
const NOT_A_NAME = String.raw`(?<!auth\.users(?:\.|\[")[\w@-]{1,60}|(?:could not log in|mean the user) "[^"\n]{1,60})`;

/** Known secrets, to be found in a text in any spelling. */
export class SecretSet {
  readonly #secrets = new Set<string>();
  /** Every spelling contains the `anchor`, so most patterns are never compiled. */
  readonly #searches: { anchor: string; pattern: () => RegExp }[] = [];
  readonly #fragments = new Set<string>();

  add(secrets: Iterable<string | undefined>): this {
    for (const secret of secrets) {
      if (!secret || this.#secrets.has(secret)) continue;
      this.#secrets.add(secret);
      for (const fragment of opaqueWordsIn(secret).flatMap(fragmentsOf)) this.#fragments.add(fragment);
      for (const value of variantsOf(secret).filter(({ length }) => length <= LONGEST_WHOLE)) {
        const [anchor = ''] = value.split(/[^A-Za-z\d]/).sort((a, b) => b.length - a.length);
        this.#searches.push({ anchor, pattern: lazily(() => patternFor(value)) });
      }
    }
    return this;
  }

  readonly find = (text: string): Span[] => {
    const spans = this.#searches
      .filter(({ anchor }) => text.includes(anchor))
      .flatMap(({ pattern }) => spansOf(pattern(), text));
    for (const [start, end] of spansOf(OPAQUE, text)) {
      for (let at = start; at + FRAGMENT <= end; at++) {
        if (this.#fragments.has(text.slice(at, at + FRAGMENT))) spans.push([at, at + FRAGMENT]);
      }
    }
    return spans;
  };
}

/** A short value or a plain word counts only as a whole word. */
function patternFor(value: string): RegExp {
  const source = isDistinctive(value) ? spellingsOf(value) : WORD_START + spellingsOf(value) + WORD_END;
  return new RegExp(source + NOT_A_NAME, 'g');
}

/** The words of a text that look random. */
export function opaqueWordsIn(text: string): string[] {
  const words = text.replace(/https?(:|%3A)[^\s"]*/gi, '').match(OPAQUE) ?? [];
  return words.filter((word) => /\d|[A-Z]{2}|[a-z]{16}/.test(word));
}

function fragmentsOf(word: string): string[] {
  return Array.from({ length: word.length - FRAGMENT + 1 }, (_, at) => word.slice(at, at + FRAGMENT));
}
