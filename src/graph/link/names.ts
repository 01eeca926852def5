// Follows a name to its declaration. With `import { b } from './index'`, and `export { a as b } from './a'` in
// index.ts, `b` leads to the unit `a` of a.ts.

import { type Alias, ANY_EXPORT, exportKey, starKey, type Unit } from '../model.js';
import { type Dependency, FILE, LOAD, type Place, type Sources } from './graph.js';

/** Stops the endless path of `const a = a.b`. Real code has shorter paths. */
const MAX_PATH_LENGTH = 8;

/** One step from a name towards its declaration. */
export interface Step {
  /** Where the name leads. Undefined for a package, and where the target is unknown. */
  next?: Place;
  /** The import that leads out of the project. */
  external?: { from: string; path: readonly string[] };
  /** Other places that decide where the name leads. */
  alsoDependsOn: Dependency[];
}

/** Follows an import, an export or a rename one step. */
export function followAlias(sources: Sources, { file, path = [] }: Place, alias: Alias): Step {
  const names = [...alias.path, ...path].slice(0, MAX_PATH_LENGTH);
  const [name, ...rest] = names;
  if (alias.from === undefined) return { next: { file, key: name ?? '', path: rest }, alsoDependsOn: [] };

  const { file: target, via } = sources.resolve(alias.from, file);
  const alsoDependsOn: Dependency[] = via.map((other) => ({ file: other, key: FILE }));
  if (!target) return { external: { from: alias.from, path: names }, alsoDependsOn };
  const found = exportOf(sources, target, name, rest);
  return { ...found, alsoDependsOn: [...alsoDependsOn, ...found.alsoDependsOn] };
}

/** The unit that declares a name, and the path of members that is read from that unit. */
export interface Declaration extends Required<Omit<Place, 'guess'>> {
  unit: Unit;
}

/** Follows a name through all aliases to its declaration or to a package. Undefined where neither can be found. */
export function originOf(sources: Sources, start: Place): Declaration | Step['external'] {
  let place: Place | undefined = start;
  for (let hops = 0; place && hops < 100; hops++) {
    const unit: Unit | undefined = sources.moduleOf(place.file).units.get(place.key);
    if (!unit?.alias) return unit && { file: place.file, key: place.key, path: place.path ?? [], unit };
    const step = followAlias(sources, place, unit.alias);
    if (step.external) return step.external;
    place = step.next;
  }
  return undefined;
}

/** As `originOf`, but undefined for a package too. */
export function declarationOf(sources: Sources, start: Place): Declaration | undefined {
  const origin = originOf(sources, start);
  return origin && 'unit' in origin ? origin : undefined;
}

/** The class or object of the project that a path of names refers to. */
export function ownerOf(
  sources: Sources,
  file: string,
  [key = '', ...path]: readonly string[],
): Declaration | undefined {
  const found = declarationOf(sources, { file, key, path });
  return found?.unit.owner && found.path.length === 0 ? found : undefined;
}

function exportOf(sources: Sources, file: string, name: string | undefined, path: readonly string[]): Step {
  const module = sources.moduleOf(file);
  const whole = (fallback?: string): Step => ({ alsoDependsOn: [{ file, key: FILE, fallback }] });
  if (module.units.size === 0) return whole();
  if (module.units.has(ANY_EXPORT)) {
    const named = [...module.units.keys()].some((key) => key.startsWith(exportKey('')));
    const members = name === undefined || name === 'default' ? path : [name, ...path];
    return named
      ? whole('exports built at run time')
      : { next: { file, key: ANY_EXPORT, path: members }, alsoDependsOn: [] };
  }
  if (name === undefined) return whole('a namespace used as a value');
  // The default import of CommonJS is its exports.
  if (name === 'default' && !module.units.has(exportKey(name))) {
    const inner = exportOf(sources, file, path[0], path.slice(1));
    return { ...inner, alsoDependsOn: [...inner.alsoDependsOn, { file, key: exportKey(name) }] };
  }
  return searchExports(sources, { file, key: exportKey(name), path }, name, new Set());
}

/**
 * Looks through `export *`. The result depends on each searched file, since an edit may have removed the name there.
 */
function searchExports(sources: Sources, place: Place, name: string, seen: Set<string>): Step {
  const { file, key, path = [] } = place;
  const { units, stars, unparsed } = sources.moduleOf(file);
  if (units.has(key)) return { next: place, alsoDependsOn: [] };
  if (unparsed || units.has(ANY_EXPORT)) return { alsoDependsOn: [{ file, key: FILE }] };
  const missing: Step = { alsoDependsOn: [{ file, key }] };
  seen.add(file);
  for (const from of stars) {
    const { file: target, missing: isLost } = sources.resolve(from, file);
    if (target && !seen.has(target)) {
      const inner = searchExports(sources, { ...place, file: target }, name, seen);
      // The step goes through the star, so that the barrel file appears among the reasons.
      if (inner.next)
        return { next: { file, key: starKey(from), path: [name, ...path] }, alsoDependsOn: [{ file, key }] };
      missing.alsoDependsOn.push(...inner.alsoDependsOn);
      missing.external ??= inner.external;
    } else if (!target && !isLost) {
      missing.external ??= { from, path: [name, ...path] };
      missing.alsoDependsOn.push({ file, key: starKey(from), path: [name] });
    }
  }
  // A CommonJS export may be made by code that runs at load.
  return { ...missing, alsoDependsOn: [...missing.alsoDependsOn, { file, key: LOAD }] };
}
