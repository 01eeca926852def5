// A record says what a test called when it was made. A function that has been edited since may call more.

import type { AppCode } from '../../contract/recording.js';
import { memoize } from '../../shared/memoize.js';
import { member } from '../functions/mentions.js';
import { TOP_LEVEL, wordOf } from '../functions/names.js';
import { type Outline, outlineOf } from '../functions/outline.js';
import { type Impact, MOST_FILES } from './impact.js';

/** Gives the function that finds what was edited after the recording, and leads by its mentions to one of some functions. */
export function driftFinder(files: readonly string[], { drifted, versionsOf }: AppCode): (names: string[]) => Impact {
  const all = drifted.size > 0 ? [...new Set([...drifted.keys(), ...files])] : [];
  const textOf = (file: string): string | undefined => versionsOf(file).before;
  const atBase = memoize((file) => outlineOf(file, textOf(file)));
  const whenRecorded = memoize((file) => outlineOf(file, drifted.get(file)));
  const mentions = (outline: Outline | undefined, name: string, word: string): boolean =>
    [word, member(word)].some((mention) => outline?.scopes.get(name)?.mentions.has(mention));

  function hasDrifted(file: string, name: string, word: string): boolean {
    const then = whenRecorded(file)?.scopes.get(name);
    if (!then || then.print === atBase(file)?.scopes.get(name)?.print) return false;
    // An import is no call.
    return (
      name !== TOP_LEVEL || (!then.mentions.has(word) && Boolean(atBase(file)?.scopes.get(name)?.mentions.has(word)))
    );
  }

  return (names) => {
    const found: Impact = new Map();
    const words = new Set(names.flatMap((name) => wordOf(name) ?? []));
    const read = new Set<string>();
    for (const word of words) {
      for (const file of all.filter((each) => textOf(each)?.includes(word))) {
        if (!drifted.has(file) && !read.has(file) && read.size >= MOST_FILES) continue;
        read.add(file);
        for (const name of atBase(file)?.scopes.keys() ?? []) {
          if (!mentions(atBase(file), name, word)) continue;
          if (hasDrifted(file, name, word))
            found.set(file, (found.get(file) ?? new Map()).set(name, { isConstant: false }));
          if (words.size < MOST_FILES) words.add(wordOf(name) ?? word);
        }
      }
    }
    return found;
  };
}
