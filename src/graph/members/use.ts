// The second half of the escape analysis: finds the members that a test uses.
// With `class Cart { add() {} clear() {} }`, a test that runs `new Cart().add()` uses `add` and not `clear`.
//
// A test must both reach the owner and name the member. Edges cannot express "both", so this walks forwards from each
// test that the graph has found.

import { memoize } from '../../shared/memoize.js';
import { isPwlabsFixture, poolOf } from '../link/fixtures.js';
import { ALL_UNITS, type Edge, type Sources, type Vertex } from '../link/graph.js';
import { declarationOf, ownerOf } from '../link/names.js';
import { ANY_EXPORT, exportKey } from '../model.js';
import {
  ANY_THIS,
  aliasFlows,
  argumentOf,
  ESCAPES,
  goesTo,
  nameOfKey,
  property,
  reads,
  targetOf,
  thisIn,
} from './escapes.js';

type Flows = Iterable<readonly [name: string, sinks: readonly string[]]>;

/**
 * Gives the function that finds every vertex that some roots really use when they run in one process. Of the many files
 * behind a guess, it takes only those that are `affected`.
 */
export function usedVertices(
  sources: Sources,
  affected: ReadonlyMap<Vertex, unknown>,
): (roots: readonly Vertex[]) => Set<Vertex> {
  const flowsAt = memoize((vertex: Vertex) => [...flowsOf(sources, vertex)]);
  const edgesOf = memoize(({ guess, dependencies }: Vertex) =>
    dependencies.filter(({ vertex, member }) => member === undefined && (!guess || affected.has(vertex))),
  );

  return (roots) => {
    const used = new Set(roots);
    const sinksOf = new Map<string, Set<string>>();
    let waiting: { names: string[]; members: Edge[] }[] = [];

    function take(vertex: Vertex): void {
      for (const [name, sinks] of flowsAt(vertex)) {
        const known = sinksOf.get(name);
        if (known) for (const sink of sinks) known.add(sink);
        else sinksOf.set(name, new Set(sinks));
      }
      for (const dependency of edgesOf(vertex)) used.add(dependency.vertex);
      const names = sources.moduleOf(vertex.file).units.get(vertex.key)?.owner?.names;
      if (names) waiting.push({ names, members: vertex.dependencies.filter(({ member }) => member !== undefined) });
    }

    /** Every sink that an object can reach from some names. */
    function reachableSinks(names: readonly string[]): Set<string> {
      const all = new Set([...names, ANY_THIS].map(goesTo));
      for (const sink of all) for (const next of sinksOf.get(targetOf(sink) ?? '') ?? []) all.add(next);
      return all;
    }

    // A member that is used brings more code, which may use more members.
    let taken = 0;
    for (const vertex of used) {
      take(vertex);
      if (++taken < used.size) continue;
      waiting = waiting.flatMap(({ names, members }) => {
        const sinks = reachableSinks(names);
        const isUsed = ({ member = '' }: Edge): boolean => sinks.has(ESCAPES) || sinks.has(reads(member));
        for (const dependency of members.filter(isUsed)) used.add(dependency.vertex);
        return sinks.has(ESCAPES) ? [] : { names, members: members.filter((dependency) => !isUsed(dependency)) };
      });
    }
    return used;
  };
}

/** A unit's own flows, and those that show only once files are linked. */
function* flowsOf(sources: Sources, { file, key, path }: Vertex): Flows {
  const { units } = sources.moduleOf(file);
  const unit = units.get(key);
  // The code that runs a whole file, such as a config, receives its exports.
  for (const other of key === ALL_UNITS ? units.keys() : []) {
    if (other === ANY_EXPORT || other.startsWith(exportKey(''))) yield [nameOfKey(other), [ESCAPES]];
  }
  if (!unit) return;
  const origin = unit.alias && declarationOf(sources, { file, key });
  // A chain of aliases connects the declared name to this one, whatever the names between.
  for (const [name, sink] of origin ? aliasFlows(key, { path: [nameOfKey(origin.key), ...origin.path] }) : [])
    yield [name, [sink]];
  yield* unit.flows ?? [];
  for (const [name, amount] of unit.callees ?? []) {
    const parameters = parametersOf(sources, file, name === 'super' ? unit.owner?.base : [name]);
    for (let index = 0; index < amount; index++)
      yield [argumentOf(name, index), parameters[index] ?? parameters.at(-1) ?? []];
  }
  if (unit.fallback) yield [ANY_THIS, [ESCAPES]];
  if (unit.extension) {
    // Where the fixtures cannot be told apart, a package may use any of them.
    const isOpen = !path?.length && poolOf(sources, { file, key }, unit.extension).fallback;
    for (const { name } of unit.extension.fixtures)
      if (isOpen || isPwlabsFixture(name)) yield [property(name), [ESCAPES]];
  }
  if (unit.owner?.base) {
    const base = ownerOf(sources, file, unit.owner.base);
    yield [thisIn(key), [base ? goesTo(thisIn(base.key)) : ESCAPES]];
  }
}

/** The sinks of the arguments of a call. Arguments escape unless the callee is a function or class of the project. */
function parametersOf(
  sources: Sources,
  file: string,
  [key = '', ...path]: readonly string[] = [],
  depth = 0,
): (readonly string[])[] {
  const origin = declarationOf(sources, { file, key, path });
  if (!origin || origin.path.length > 0 || depth > 100) return [[ESCAPES]];
  const { parameters, owner } = origin.unit;
  if (parameters || !owner) return parameters ?? [[ESCAPES]];
  return owner.base ? parametersOf(sources, origin.file, owner.base, depth + 1) : [];
}
