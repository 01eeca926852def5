// Finds the tests of a spec that must run together, since one may leave state that another reads.
// With `const seen = new Set()`, the tests that use `seen` are one group.

import { memoize } from '../shared/memoize.js';
import { dependenciesIn } from './link/dependencies.js';
import { ALL_UNITS, FILE, LOAD, type Place, SCRIPT, type Sources, TEXT } from './link/graph.js';
import { declarationOf } from './link/names.js';
import { type DeclaredTest, EFFECTS, type Unit } from './model.js';
import { GLOBALS } from './parse/state.js';

/** Stands for state that any test could read, such as `process.env`. */
const EVERYWHERE = '';

/** Gives the function that lists a spec's groups of tests which share state. Groups may overlap. */
export const stateSharing = memoize(groupsOf);

function groupsOf(sources: Sources): (spec: string) => DeclaredTest[][] {
  const dependenciesOf = dependenciesIn(sources);
  const idOf = ({ file, key, path = [] }: Place): string => `${file}\n${key}\n${path}`;
  const knownDependencies = new Map<string, Place[]>();

  /** The units that a test runs or reads. Code that ran when the files were loaded is over before any test. */
  function usedBy(test: Place): Map<Unit, Place> {
    const used = new Map<Unit, Place>();
    const reached = new Map([[idOf(test), test]]);
    for (const [id, place] of reached) {
      const { file, key, path } = place;
      if (place.guess || [LOAD, EFFECTS, TEXT, SCRIPT].includes(key)) continue;
      const unit = sources.moduleOf(file).units.get(key);
      if (unit && !(unit.extension && path?.length)) used.set(unit, place);
      const dependencies = knownDependencies.get(id) ?? [
        ...dependenciesOf(place),
        ...(key === FILE ? [{ file, key: ALL_UNITS }] : []),
      ];
      knownDependencies.set(id, dependencies);
      for (const dependency of dependencies) reached.set(idOf(dependency), dependency);
    }
    return used;
  }

  /** The module-level value that a name stands for; undefined for a local name. */
  function originalOf(file: string, name: string, member?: string): Unit | typeof EVERYWHERE | undefined {
    if (!sources.moduleOf(file).units.has(name))
      return GLOBALS.has(name) || name === 'exports' || name === 'module' ? EVERYWHERE : undefined;
    return declarationOf(sources, { file, key: name, path: member ? [member] : [] })?.unit ?? EVERYWHERE;
  }

  return memoize((spec) => {
    const { tests } = sources.moduleOf(spec);
    if (tests.length < 2) return [];
    const uses = tests.map(({ key }) => usedBy({ file: spec, key }));
    const all = new Map(uses.flatMap((used) => [...used]));
    const anyAltersArguments = [...all.keys()].some(({ altersArguments }) => altersArguments);
    const altered = new Set<Unit | typeof EVERYWHERE | undefined>();

    for (const [unit, { file }] of all) {
      if (unit.stateKind === 'state' || (unit.stateKind && anyAltersArguments)) altered.add(unit);
      for (const [name = '', member] of [...unit.refs].map((ref) => ref.split('.'))) {
        // A file's writes to its own variables are already in their `stateKind`.
        const own = sources.moduleOf(file).units.get(name);
        const isWritten = unit.writes?.includes(name) && (!own || own.alias);
        const isExercised = member === undefined || unit.calls?.includes(name);
        const value = isWritten || isExercised ? originalOf(file, name, member) : undefined;
        if (isWritten || (value && value.stateKind === 'made')) altered.add(value);
      }
    }
    if (altered.has(EVERYWHERE)) return [tests];
    return [...all.keys()]
      .filter((unit) => altered.has(unit) && !unit.extension)
      .map((unit) => tests.filter((_, index) => uses[index]?.has(unit)))
      .filter((group) => group.length > 1);
  });
}
