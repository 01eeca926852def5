// A record says what a test called when it was made. A function that has been edited since may call more. If `save`
// has gained a call of `check` since the recording, a change to `check` also affects the tests that ran `save`.

import { changesSince, textsBefore } from '../../git/changes.js';
import { commitsOf } from '../../git/history.js';
import { isSameCode } from '../../graph/diff.js';
import { property } from '../../graph/members/escapes.js';
import type { ProjectSources } from '../../selection/sources.js';
import { memoize } from '../../shared/memoize.js';
import { isSource } from '../../shared/system/paths.js';
import { TOP_LEVEL, wordOf } from '../functions/names.js';
import { outlineOf, type Scope } from '../functions/outline.js';
import { type Impact, MOST_FILES } from './impact.js';

/** Gives the function that finds the code that was edited after the recording, and leads to one of some functions. */
export async function driftFinder(
  files: readonly string[],
  { textBefore }: ProjectSources,
  root: string,
  commit: string | null,
): Promise<(names: string[]) => Impact> {
  // A shallow clone may lack the commit.
  const [known] = commit ? await commitsOf(root, [commit]) : [];
  const changes = known ? (await changesSince(root, known)).filter(({ file }) => isSource(file)) : [];
  if (!known || changes.length === 0) return () => new Map();
  const recordedTexts = await textsBefore(root, known, changes);
  const drifted = new Set(changes.map(({ file }) => file));
  const all = [...new Set([...drifted, ...files])];
  const atBase = memoize((file) => outlineOf(file, textBefore(file)));
  const whenRecorded = memoize((file) => outlineOf(file, recordedTexts.get(file)));

  function hasDrifted(file: string, name: string, scope: Scope, word: string): boolean {
    const then = whenRecorded(file)?.scopes.get(name);
    if (!then || isSameCode(then.module, scope.module)) return false;
    // An import mentions the name as a property, and is not a call.
    return name !== TOP_LEVEL || (!then.mentions.has(word) && scope.mentions.has(word));
  }

  return (names) => {
    const found: Impact = new Map();
    const words = new Set(names.flatMap((name) => wordOf(name) ?? []));
    const read = new Set<string>();
    for (const word of words) {
      for (const file of all.filter((each) => textBefore(each)?.includes(word))) {
        if (!drifted.has(file) && !read.has(file) && read.size >= MOST_FILES) continue;
        read.add(file);
        for (const [name, scope] of atBase(file)?.scopes ?? []) {
          if (!scope.mentions.has(word) && !scope.mentions.has(property(word))) continue;
          if (hasDrifted(file, name, scope, word))
            found.set(file, (found.get(file) ?? new Map()).set(name, { isConstant: false }));
          if (words.size < MOST_FILES) words.add(wordOf(name) ?? word);
        }
      }
    }
    return found;
  };
}
