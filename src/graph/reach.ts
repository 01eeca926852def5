// Walks the graph backwards from the edits. If a test uses `login`, which uses an edited `post`, the test's chain is
// `post`, `login`, the test.

import type { Vertex } from './link/graph.js';

/** The path from a changed file to a vertex that the change affects. */
export interface Chain {
  file: string;
  /** Why this step includes more than may really be affected. */
  fallback?: string;
  previous?: Chain;
  /** The number of steps between files since the change. */
  distance: number;
}

/**
 * Every vertex that depends on the edited ones, with its shortest chain. `within` limits the vertices to walk through.
 */
export function reach(
  edited: ReadonlyMap<Vertex, string | undefined>,
  within?: ReadonlySet<Vertex>,
): Map<Vertex, Chain> {
  const chains = new Map<Vertex, Chain>();
  let level = [...edited].map(([vertex, fallback]): [Vertex, Chain] => [
    vertex,
    { file: vertex.file, fallback, distance: 0 },
  ]);
  while (level.length > 0) {
    const nextLevel: typeof level = [];
    // A step inside a file costs nothing, so it joins the level that is being walked.
    for (const [vertex, chain] of level) {
      if (chains.has(vertex)) continue;
      chains.set(vertex, chain);
      for (const { vertex: dependent, fallback } of vertex.dependents) {
        if (chains.has(dependent) || within?.has(dependent) === false) continue;
        // A guess is in no file, so it takes no step of its own.
        const file = dependent.guess ? chain.file : dependent.file;
        const isInside = file === chain.file;
        const next = { file, fallback, previous: chain, distance: chain.distance + (isInside ? 0 : 1) };
        (isInside ? level : nextLevel).push([dependent, next]);
      }
    }
    level = nextLevel;
  }
  return chains;
}
