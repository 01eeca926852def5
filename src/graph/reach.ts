import type { Vertex } from './link/graph.js';

/** The way from a changed file to something that it affects. */
export interface Chain {
  file: string;
  /** Why this step took in more than may really be affected. */
  fallback?: string;
  previous?: Chain;
  /** How many files lie between it and the change. */
  distance: number;
}

/** All that depends on the edited vertices, each with its shortest trail; with `within`, by way of those alone. */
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
        const isInside = dependent.file === vertex.file;
        const next = { file: dependent.file, fallback, previous: chain, distance: chain.distance + (isInside ? 0 : 1) };
        (isInside ? level : nextLevel).push([dependent, next]);
      }
    }
    level = nextLevel;
  }
  return chains;
}
