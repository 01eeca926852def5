// Builds the graph. For a test that calls `login` from auth.ts, the vertices are the test, the import `login`, the
// export `login` and the function `login`, each with an edge to the next.

import { memoize } from '../../shared/memoize.js';
import { dependenciesIn } from './dependencies.js';
import {
  APP_CODE,
  type Edge,
  FILE,
  GUESSED,
  type Guess,
  LOAD,
  type Place,
  SCRIPT,
  type Sources,
  TEXT,
  type Vertex,
} from './graph.js';
import { declarationOf } from './names.js';

const WHOLE_FILES = new Set([FILE, SCRIPT, GUESSED, APP_CODE]);

export interface Graph {
  /** Adds a place and all that it depends on. Files are parsed only as they are reached. */
  add(place: Place): Vertex;
  /** The vertices whose own code changed, each with the reason where the whole file counts as changed. */
  edited: Map<Vertex, string | undefined>;
}

export function link(sources: Sources): Graph {
  const dependenciesOf = dependenciesIn(sources);
  const verticesIn = memoize((_: string | Guess) => new Map<string, Vertex>());
  const edited: Graph['edited'] = new Map();
  const pending: Vertex[] = [];

  function vertexAt({ file, key, path, guess }: Place): Vertex {
    const vertices = verticesIn(guess ?? file);
    const id = path?.length ? `${key}\n${path.join('.')}` : key;
    let vertex = vertices.get(id);
    if (!vertex) {
      vertex = { file, key, path, guess, dependencies: [], dependents: [] };
      vertices.set(id, vertex);
      pending.push(vertex);
    }
    return vertex;
  }

  function expand(vertex: Vertex): void {
    const { file, key, path } = vertex;
    if (key === TEXT) {
      if (sources.isChanged(file)) edited.set(vertex, undefined);
      return;
    }
    const edit = key === GUESSED && sources.isRecorded(file) ? undefined : sources.editOf(file);
    const isWhole = WHOLE_FILES.has(key);
    if (edit?.whole !== undefined && !isWhole && (key === LOAD || !edit.keys.has(key))) {
      edited.set(vertex, edit.whole || undefined);
    } else if (edit && (isWhole || edit.keys.has(key))) edited.set(vertex, undefined);

    for (const dependency of dependenciesOf(vertex)) tie(vertex, vertexAt(dependency), dependency);
    if (isWhole || vertex.guess) return;

    // Code that reads another file's state depends on the code that mutates the state.
    const { units } = sources.moduleOf(file);
    for (const name of path?.length ? [] : (units.get(key)?.writes ?? [])) {
      const state = units.get(name)?.alias && declarationOf(sources, { file, key: name });
      if (state) tie(vertexAt({ file: state.file, key: state.key }), vertex, { fallback: 'shared mutable state' });
    }
  }

  return {
    edited,
    add(place) {
      const root = vertexAt(place);
      for (let next = pending.pop(); next; next = pending.pop()) expand(next);
      return root;
    },
  };
}

function tie(dependent: Vertex, dependency: Vertex, { fallback, member }: Omit<Edge, 'vertex'>): void {
  dependency.dependents.push({ vertex: dependent, fallback, member });
  dependent.dependencies.push({ vertex: dependency, fallback, member });
}
