import type { Chain } from '../graph/reach.js';

/** The distance of a tie that holds for many specs at once, which is weaker evidence than any chain of imports. */
export const FAR = 1_000_000;

/** One reason to run a test file. */
export interface Hit {
  file: string;
  /** From a changed file to this one: paths from the repository's root, and notes between them. */
  why: string[];
  distance: number;
  /** The title paths of the affected tests; undefined for all tests of the file. */
  tests?: string[][];
  /** The tests come from a recorded profile, and their own code is unchanged. */
  isRecorded?: boolean;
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
    else if (known.tests && hit.tests) {
      known.tests.push(...hit.tests);
      known.isRecorded &&= hit.isRecorded;
    } else if (known.tests) merged.set(hit.file, { ...hit, distance: known.distance });
  }
  for (const hit of merged.values()) {
    hit.tests &&= [...new Map(hit.tests.map((titles) => [JSON.stringify(titles), titles])).values()];
  }
  return merged;
}

/** The files along a chain, each once, with a note wherever the analysis fell back to whole files. */
export function whyOf(end: Chain, nameOf: (file: string) => string): string[] {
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
