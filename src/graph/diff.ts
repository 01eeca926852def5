// Compares two versions of a module. From `const a = 1; const b = 2;` to `const a = 1; const b = 3;`, the edit is
// `{ keys: { 'b' } }`.

import { EFFECTS, type Module, memberKey, ORDER } from './model.js';

/** What an edit did to a file. */
export interface Edit {
  /** The units that were added, removed or changed. */
  keys: ReadonlySet<string>;
  /** Set where the edit affects every importer of the file. The text is the reason, or empty where that is obvious. */
  whole?: string;
}

/** Whether importing a specifier can fail, or run more than declarations. */
type HasEffects = (specifier: string) => boolean;

export const WHOLE_FILE: Edit = { keys: new Set(), whole: '' };

/** Whether two versions of a file emit the same JavaScript. */
export function isSameCode(before: Module, after: Module): boolean {
  const areParsed = !before.unparsed && !after.unparsed;
  return areParsed && isEqual(before.parts, after.parts) && isEqual(before.requests, after.requests);
}

/** Compares two versions that are known to differ. */
export function diffModules(before: Module, after: Module, hasEffects: HasEffects): Edit {
  const keys = changedKeys(before, after);
  return { keys, whole: loadingChange(before, after, hasEffects) ?? hiddenChange(before, after, keys) };
}

export function changedKeys(before: Module, after: Module): Set<string> {
  const fingerprintIn = ({ units }: Module, key: string): string => units.get(key)?.fingerprint ?? '';
  const keys = [...before.units.keys(), ...after.units.keys()];
  return new Set(keys.filter((key) => fingerprintIn(before, key) !== fingerprintIn(after, key)));
}

/** Why loading the file may now fail, or load other code. */
export function loadingChange(before: Module, after: Module, hasEffects: HasEffects): string | undefined {
  if (before.unparsed || after.unparsed) return after.unparsed ?? before.unparsed;
  const importsWithEffects = ({ requests }: Module): string[] =>
    requests.filter(({ specifier, bare }) => bare || hasEffects(specifier)).map(({ specifier }) => specifier);
  if (!isEqual(before.requests, after.requests) && !isEqual(importsWithEffects(before), importsWithEffects(after)))
    return 'a changed import with a side effect';
  return before.stars.every((star) => after.stars.includes(star)) ? undefined : 'a removed export *';
}

/** Whether two versions run the same code in the same order, and differ at most in the names that they bind. */
export function differOnlyInBindings(before: Module, after: Module): boolean {
  const orderedParts = (module: Module, other: Module): Module['parts'] => {
    const isLoneBinding = (key: string): boolean => Boolean(module.units.get(key)?.binding) && !other.units.has(key);
    return module.parts.filter(({ key }) => {
      const [owner = key] = key.split('\t', 1);
      const isHoisted = module.units.get(key)?.binding === 'hoisted';
      return !isHoisted && !isLoneBinding(key) && !isLoneBinding(owner) && !key.endsWith(memberKey('', ORDER));
    });
  };
  return isEqual(orderedParts(before, after), orderedParts(after, before));
}

/** Describes a change that no changed unit accounts for. */
function hiddenChange(before: Module, after: Module, keys: ReadonlySet<string>): string | undefined {
  if (keys.size === 0) return 'a new order of statements';
  // A removed call that looked like a test's declaration may have been any other call, and linking can no longer tell.
  const runners = new Set([...after.units.values()].flatMap(({ uses = [] }) => uses.map(({ runner }) => runner)));
  const lostRunner = [...before.units.values()].some(({ uses }) => uses?.some(({ runner }) => !runners.has(runner)));
  return lostRunner && !keys.has(EFFECTS) ? 'a top-level side effect' : undefined;
}

function isEqual(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
