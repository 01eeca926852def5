// Checks imports for side effects. `import './a'` has none if a.ts is `export const a = 1`, and has one if a.ts is
// `export const a = connect()`.

import { EFFECTS } from '../model.js';
import type { Sources } from './graph.js';

/** The modules of a project, with the deleted ones as they were. */
export interface Imports extends Pick<Sources, 'resolve' | 'moduleOf'> {
  deleted: ReadonlySet<string>;
}

/** Whether importing a specifier can fail, or run more than declarations. Packages are trusted not to. */
export function hasEffects({ resolve, moduleOf, deleted }: Imports, specifier: string, importer: string): boolean {
  /** Each file that the import loads, with its importers among those files. */
  const importersOf = new Map<string, string[]>();

  function visit(name: string, from: string): boolean {
    const { file, missing, via } = resolve(name, from);
    const target = file ?? via.find((other) => deleted.has(other));
    if (!target) return Boolean(missing);
    const isKnown = importersOf.has(target);
    importersOf.set(target, [...(importersOf.get(target) ?? []), from]);
    if (isKnown) return false;
    const { units, requests, unparsed } = moduleOf(target);
    const effects = units.get(EFFECTS);
    if (unparsed || effects?.refs.size || effects?.loads) return true;
    return requests.some((request) => request.bare || visit(request.specifier, target));
  }
  if (visit(specifier, importer)) return true;

  // In an import cycle, some module sees an export that is not initialised yet. Which module depends on the order of
  // loading, which may differ between Playwright's main process and a worker.
  const cycle = new Set(importersOf.get(importer));
  for (const file of cycle) for (const other of importersOf.get(file) ?? []) cycle.add(other);
  return [...cycle].some((file) => moduleOf(file).isEager);
}
