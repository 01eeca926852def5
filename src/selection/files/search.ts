// Finds the entries that a pattern fits without trying each. `tests/cart/*.json` is tried only on the entries that have
// the rarest of its words `tests`, `cart` and `json`.

import { lazily } from '../../shared/memoize.js';

const WORD = /[a-z]+|\d+/gi;
/** A wildcard for folders may match nothing, slash included. Inside a name, it then joins two words. */
const JOINING_FOLDERS = /(?<=[^/])(?:\*\*\/)+/g;
/** The letters or digits beside a wildcard may be only a part of a word. */
const OPEN_WORD = /(?:(?<![a-z])[a-z]+|(?<!\d)\d+)?[\0*]+(?:[a-z]+|\d+)?/gi;

/** A file, under one of the paths by which code can reach it. */
export interface Entry {
  /** Absolute, with `/`. It may lead through a link. */
  name: string;
  /** The real path of the file, or the path of the changed link that leads to it. */
  file: string;
}

/** Gives the entries that may fit a pattern. The pattern must start and end where a word does. */
export type Search = (pattern: string) => readonly Entry[];

/** The index is made on first use. `root` is the start that all names share. */
export function searchIn(entries: () => readonly Entry[], root: string): Search {
  const wordsIn = (name: string): string[] =>
    (name.startsWith(root) ? name.slice(root.length) : name).match(WORD) ?? [];
  const index = lazily(() => {
    const byWord = new Map<string, Entry[]>();
    for (const entry of entries()) {
      for (const word of wordsIn(entry.name)) {
        const known = byWord.get(word);
        if (!known) byWord.set(word, [entry]);
        else if (known.at(-1) !== entry) known.push(entry);
      }
    }
    return byWord;
  });
  return (pattern) =>
    wordsIn(pattern.replace(JOINING_FOLDERS, '*').replace(OPEN_WORD, '/'))
      .map((word) => index().get(word) ?? [])
      .reduce((fewest, some) => (some.length < fewest.length ? some : fewest), entries());
}
