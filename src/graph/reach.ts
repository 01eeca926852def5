import type { Vertex } from './link/graph.js';

/** The way from a changed file to something that it affects. */
export interface Trail {
  file: string;
  /** Why this step took in more than may really be affected. */
  doubt?: string;
  previous?: Trail;
  /** How many files lie between it and the change. */
  distance: number;
}

/** All that depends on the edited vertices, each with its shortest trail; with `within`, by way of those alone. */
export function reach(
  edited: ReadonlyMap<Vertex, string | undefined>,
  within?: ReadonlySet<Vertex>,
): Map<Vertex, Trail> {
  const trails = new Map<Vertex, Trail>();
  let level = [...edited].map(([vertex, doubt]): [Vertex, Trail] => [
    vertex,
    { file: vertex.file, doubt, distance: 0 },
  ]);
  while (level.length > 0) {
    const nextLevel: typeof level = [];
    // A step inside a file costs nothing, so it joins the level that is being walked.
    for (const [vertex, trail] of level) {
      if (trails.has(vertex)) continue;
      trails.set(vertex, trail);
      for (const { vertex: dependent, doubt } of vertex.dependents) {
        if (trails.has(dependent) || within?.has(dependent) === false) continue;
        const isInside = dependent.file === vertex.file;
        const next = { file: dependent.file, doubt, previous: trail, distance: trail.distance + (isInside ? 0 : 1) };
        (isInside ? level : nextLevel).push([dependent, next]);
      }
    }
    level = nextLevel;
  }
  return trails;
}
