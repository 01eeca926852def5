import { isSource } from '../../playwright/resolve-import.js';
import { ALL_UNITS, FILE, LOAD, type Sources, type Vertex } from '../analysis/link/graph.js';
import { link } from '../analysis/link/link.js';
import { ROOT_SCOPE } from '../analysis/model.js';
import { reach } from '../analysis/reach.js';
import type { Settings } from '../settings.js';
import { type Hit, whyOf } from './hits.js';

export interface CodeHits {
  hits: Hit[];
  /** The changed files that lead to any of them. */
  traced: Set<string>;
}

export interface Entries {
  testFiles: Iterable<string>;
  /** Files that run whole, such as a config. */
  scripts: Iterable<string>;
}

/** Finds the entries, and the tests in them, that depend on changed code or data. */
export function codeHits(
  sources: Sources,
  { testFiles, scripts }: Entries,
  precision: Settings['precision'],
  nameOf: (file: string) => string,
): CodeHits {
  const graph = link(sources);
  const targets: { file: string; vertex: Vertex; titlePath?: string[] }[] = [];
  const aim = (file: string, key: string, titlePath?: string[]): void =>
    void targets.push({ file, vertex: graph.add({ file, key }), titlePath });

  for (const file of scripts) aim(file, precision === 'file' || !isSource(file) ? FILE : ALL_UNITS);
  for (const file of testFiles) {
    const { tests } = sources.moduleOf(file);
    if (precision === 'file') aim(file, FILE);
    else if (tests.length === 0) aim(file, ALL_UNITS);
    else {
      for (const key of [LOAD, ROOT_SCOPE]) aim(file, key);
      for (const { key, titlePath } of tests) aim(file, key, titlePath);
    }
  }

  const trails = reach(graph.edited);
  const hits = targets.flatMap(({ file, vertex, titlePath }): Hit[] => {
    const trail = trails.get(vertex);
    return trail
      ? [{ file, why: whyOf(trail, nameOf), distance: trail.distance, tests: titlePath && [titlePath] }]
      : [];
  });
  return { hits, traced: new Set([...graph.edited.keys()].map(({ file }) => file)) };
}
