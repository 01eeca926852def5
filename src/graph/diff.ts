import { EFFECTS, type Module } from './model.js';

/** What an edit did to a file. */
export interface Edit {
  /** The units that were added, removed or altered. */
  keys: ReadonlySet<string>;
  /** Set where the edit concerns all that load the file. It says why, unless that is plain. */
  whole?: string;
}

export const WHOLE_FILE: Edit = { keys: new Set(), whole: '' };

/** Whether two versions of a file emit the same JavaScript. */
export function isSameCode(before: Module, after: Module): boolean {
  const requestsOf = ({ requests }: Module): string => JSON.stringify(requests);
  return (
    !before.unparsed &&
    !after.unparsed &&
    before.fingerprint === after.fingerprint &&
    requestsOf(before) === requestsOf(after)
  );
}

/** Compares two versions that differ. `hasEffects` says whether loading a specifier can do more than declare. */
export function diffModules(before: Module, after: Module, hasEffects: (specifier: string) => boolean): Edit {
  const keys = new Set<string>();
  for (const key of [...before.units.keys(), ...after.units.keys()]) {
    if ((before.units.get(key)?.fingerprint ?? '') !== (after.units.get(key)?.fingerprint ?? '')) keys.add(key);
  }
  return { keys, whole: wholeFileReason(before, after, keys, hasEffects) };
}

function wholeFileReason(
  before: Module,
  after: Module,
  keys: ReadonlySet<string>,
  hasEffects: (specifier: string) => boolean,
): string | undefined {
  if (before.unparsed || after.unparsed) return after.unparsed ?? before.unparsed;
  const [had, has] = [before, after].map(({ requests }) => requests.map((request) => JSON.stringify(request)).join());
  if (had !== has) {
    const [old, now] = [before, after].map(({ requests }) =>
      requests.filter(({ specifier, bare }) => bare || hasEffects(specifier)).map(({ specifier }) => specifier),
    );
    if (old?.join() !== now?.join()) return 'a changed import with a side effect';
  }
  if (before.stars.some((star) => !after.stars.includes(star))) return 'a removed export *';
  if (keys.size === 0) return 'a new order of statements';
  // A call that only looked like a test's declaration is gone, and with it the means to check what it was.
  const runners = new Set([...after.units.values()].flatMap(({ uses = [] }) => uses.map(({ runner }) => runner)));
  const lostRunner = [...before.units.values()].some(({ uses }) => uses?.some(({ runner }) => !runners.has(runner)));
  return lostRunner && !keys.has(EFFECTS) ? 'a top-level side effect' : undefined;
}
