import type { Chain } from '../graph/reach.js';
import { memoize } from '../shared/memoize.js';
import { relativePosix } from '../shared/system/paths.js';

/** A tie that holds for many specs at once says less about each than any chain of imports does. */
export const FAR = 1_000_000;

/** Gives a file's path from the repository's root. */
export type NameOf = (file: string) => string;

/** One reason to run a test file. */
export interface Hit {
  file: string;
  /** From a changed file to this one: paths from the repository's root, and notes between them. */
  why: string[];
  distance: number;
  /** The title paths of the tests that it concerns; undefined for all. */
  tests?: string[][];
}

/** Some changed files, and the hits that they give. */
export interface Tie {
  from: string[];
  hits: Hit[];
}

/** One hit for each file: all the tests of its hits, and the reason that best explains them. */
export function mergeHits(hits: readonly Hit[]): Map<string, Hit> {
  const merged = new Map<string, Hit>();
  for (const hit of hits.toSorted((a, b) => a.distance - b.distance)) {
    const known = merged.get(hit.file);
    if (!known) merged.set(hit.file, { ...hit, tests: hit.tests && [...hit.tests] });
    else if (known.tests && hit.tests) known.tests.push(...hit.tests);
    else if (known.tests) merged.set(hit.file, { ...hit, distance: known.distance });
  }
  for (const hit of merged.values()) {
    hit.tests &&= [...new Map(hit.tests.map((titles) => [JSON.stringify(titles), titles])).values()];
  }
  return merged;
}

/** The files along a trail, each once, with a note wherever the analysis fell back to whole files. */
export function whyOf(end: Chain, nameOf: NameOf): string[] {
  const steps: Chain[] = [];
  for (let step: Chain | undefined = end; step; step = step.previous) steps.unshift(step);
  const why = new Set<string>();
  for (const { file, fallback } of steps) {
    why.add(nameOf(file));
    if (fallback) why.add(`file-level: ${fallback} in ${nameOf(file)}`);
  }
  // The chain ends in the file that it explains, unless it also starts there.
  const last = nameOf(end.file);
  if (steps[0]?.file !== end.file && why.delete(last)) why.add(last);
  return [...why];
}

export function nameIn(root: string): NameOf {
  return memoize((file) => relativePosix(root, file));
}
