// Finds the code that imports an export. `import { dynamic } from './route'` imports the `dynamic` of route.ts, and
// `import dynamic from 'next/dynamic'` does not.

import type { Place, Sources } from '../../graph/link/graph.js';
import { followAlias } from '../../graph/link/names.js';
import { type Alias, ANY_EXPORT, exportKey, starKey } from '../../graph/model.js';
import type { App } from './app.js';

/** Stops a cycle of re-exports. */
const MOST_HOPS = 100;

export function isExportKey(key: string): boolean {
  return key === ANY_EXPORT || key.startsWith(exportKey('')) || key.startsWith(starKey(''));
}

/**
 * The files that import what a key of a file exports, directly or through other modules. Undefined where any of it is
 * imported by none: a framework may read such an export by its name.
 */
export function importersOf(app: App, file: string, key: string): string[] | undefined {
  const { sources } = app;
  // The importers of a removed export are found at the merge base.
  const version = sources.moduleOf(file).units.has(key) ? sources : { ...sources, moduleOf: sources.moduleBefore };
  const importers = exportedBy(version, file, key, new Set()).map((name) =>
    app.filesWith(name).filter((other) => other !== file && imports(version, other, file, name)),
  );
  return importers.every((some) => some.length > 0) ? importers.flat() : undefined;
}

/** The names behind a key. The exports of a package are unknown, and ANY_EXPORT stands for them. */
function exportedBy(sources: Sources, file: string, key: string, seen: Set<string>): string[] {
  if (!key.startsWith(starKey(''))) return [key.replace(exportKey(''), '')];
  const target = sources.resolve(key.slice(starKey('').length), file).file;
  if (!target || seen.has(target)) return [ANY_EXPORT];
  const keys = [...sources.moduleOf(target).units.keys()].filter((each) => isExportKey(each) && !each.includes('\t'));
  return keys.flatMap((each) => exportedBy(sources, target, each, seen.add(target)));
}

function imports(sources: Sources, importer: string, file: string, name: string): boolean {
  const { units } = sources.moduleOf(importer);
  const isRead = (key: string): boolean => [...units.values()].some(({ refs }) => refs.has(`${key}.${name}`));

  function leadsToFile(start: Place): boolean {
    let place: Place | undefined = start;
    for (let hops = 0; place && hops < MOST_HOPS; hops++) {
      if (place.file === file) return place.key === exportKey(name) || place.path?.[0] === name;
      const alias: Alias | undefined = sources.moduleOf(place.file).units.get(place.key)?.alias;
      place = alias && followAlias(sources, place, alias).next;
    }
    return false;
  }

  return [...units].some(
    ([key, { alias }]) =>
      alias?.from &&
      (alias.path[0] === name
        ? leadsToFile({ file: importer, key })
        : isRead(key) && leadsToFile({ file: importer, key, path: [name] })),
  );
}
