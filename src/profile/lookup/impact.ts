// Which functions behave differently after a change to an app file.

import path from 'node:path';
import type { AppCode, FileChange } from '../../contract/recording.js';
import { memoize } from '../../shared/memoize.js';
import type { Binding } from '../functions/bindings.js';
import { whole } from '../functions/mentions.js';
import { TOP_LEVEL } from '../functions/names.js';
import { type Outline, outlineOf } from '../functions/outline.js';

/** A name that more files than this have in their text is too common to be worth parsing them. */
export const MOST_FILES = 200;
const EXPORTED = /^(export |(module\.)?exports\b)/;

/** By file, the names of functions or TOP_LEVEL. A test is affected if it loaded the changed file and ran one of them. */
export type Impact = Map<string, Map<string, { isConstant: boolean }>>;

/** Gives the function that judges a change. `files` are all that the profile knows. */
export function impactFinder(files: readonly string[], code: AppCode): (file: string) => Impact {
  const { versionsOf } = code;
  const outlinesOf = memoize((file): [Outline | undefined, Outline | undefined] => {
    const { before, after } = versionsOf(file);
    const old = outlineOf(file, before);
    return [old, before === after ? old : outlineOf(file, after)];
  });

  return (file) => {
    const impact: Impact = new Map();
    const add = (where: string, name: string): void => {
      const isConstant = outlinesOf(where)[0]?.scopes.get(name)?.isConstant ?? false;
      impact.set(where, (impact.get(where) ?? new Map()).set(name, { isConstant }));
    };
    /** Code that mentions a name only before or only after has changed itself. */
    const addUsers = (where: string, mentions: readonly string[], within = TOP_LEVEL): void => {
      const [old, now] = outlinesOf(where);
      if (!old || !now) add(where, TOP_LEVEL);
      for (const [name, scope] of old?.scopes ?? []) {
        const stays = (mention: string): boolean => now?.scopes.get(name)?.mentions.has(mention) ?? false;
        if (name.startsWith(within) && mentions.some((mention) => scope.mentions.has(mention) && stays(mention)))
          add(where, name);
      }
    };

    const [old, now] = outlinesOf(file);
    const rebound = old && now ? reboundBetween(old, now) : [];
    if (!old || !now || loadsDifferently(file, old, now, rebound, code)) add(file, TOP_LEVEL);
    for (const name of old && now ? editedScopes(old, now) : []) add(file, name);
    if (impact.get(file)?.has(TOP_LEVEL)) return impact;

    const anywhere = rebound.flatMap(({ binding }) => binding.anywhere);
    for (const { binding } of rebound) addUsers(file, binding.inScope, binding.scope);
    addUsers(file, anywhere);
    const words = [...new Set(anywhere.map((mention) => mention.replace(/^\.|\.\*$/g, '')))];
    const mayUse = (other: string): boolean => other !== file && hasAny(versionsOf(other), words);
    const others = words.length > 0 ? files.filter(mayUse) : [];
    if (others.length > MOST_FILES) add(file, TOP_LEVEL);
    else for (const other of others) addUsers(other, anywhere);

    // Code that takes a module as a whole, as to look a name up in it, reaches each export with no mention.
    const stem = stemOf(file);
    const importers = rebound.some(({ key }) => EXPORTED.test(key))
      ? files.filter((other) => other !== file && hasAny(versionsOf(other), [stem]))
      : [];
    for (const other of importers) {
      const requests = outlinesOf(other)[0]?.requests.filter(({ specifier }) => stemOf(specifier) === stem) ?? [];
      const namespaces = requests.flatMap(({ namespace }) => (namespace ? whole(namespace) : []));
      if (namespaces.length > 0) addUsers(other, namespaces);
    }
    return impact;
  };
}

interface Rebound {
  key: string;
  binding: Binding & { scope: string };
  isGone: boolean;
}

/** The names that were added, removed, or given another meaning. */
function reboundBetween(old: Outline, now: Outline): Rebound[] {
  const keys = new Set([...old.bindings.keys(), ...now.bindings.keys()]);
  const isInOne = (key: string): boolean => old.bindings.has(key) !== now.bindings.has(key);
  return [...keys].flatMap((key) => {
    const [was, is] = [old.bindings.get(key), now.bindings.get(key)];
    const binding = is ?? was;
    const comesAlong = binding?.owner !== undefined && isInOne(binding.owner);
    return binding && was?.print !== is?.print && !comesAlong ? { key, binding, isGone: !is } : [];
  });
}

/** The functions that were there before, and whose own code is now different or gone. */
function editedScopes(old: Outline, now: Outline): string[] {
  const withoutNew = (print: string | undefined, other: Outline): string | undefined =>
    print?.replace(/\n([^\t]*)\t[^\n]*\n/g, (line, key) => (other.bindings.has(JSON.parse(key)) ? line : ''));
  return [...old.scopes]
    .filter(([name, { print }]) => withoutNew(print, now) !== withoutNew(now.scopes.get(name)?.print, old))
    .map(([name]) => name);
}

/** Whether a change of names alone can matter to all that load the file. */
function loadsDifferently(file: string, old: Outline, now: Outline, rebound: Rebound[], code: AppCode): boolean {
  const isUsed = ({ scopes }: Outline, name: string): boolean =>
    !/\.[cm]?tsx?$/.test(file) || [...scopes.values()].some(({ mentions }) => mentions.has(name));
  // TypeScript drops an import that only types use.
  const [had = [], has = []] = [old, now].map((outline) =>
    outline.requests.filter(({ locals }) => !locals?.length || locals.some((name) => isUsed(outline, name))),
  );
  const listOf = (requests: Outline['requests']): string =>
    [...new Set(requests.map(({ specifier }) => specifier))].join();
  const noisy = (requests: Outline['requests']): string =>
    listOf(requests.filter(({ specifier, locals }) => locals?.length === 0 || code.hasEffects(file, specifier)));
  if (listOf(had) !== listOf(has) && noisy(had) !== noisy(has)) return true;

  return rebound.some(({ key, binding: { imports, subclass }, isGone }) => {
    if (isGone) return key.startsWith('export * ');
    const isLinked = imports && imports.name !== '*' && isUsed(now, key);
    if (isLinked && code.lacksExport(file, imports.from, imports.name)) return true;
    // A package's class may call a method that no code here mentions.
    return subclass !== undefined && !code.isOwnClass(file, subclass);
  });
}

/** The word that an import of a file ends with. */
function stemOf(file: string): string {
  return path.posix.basename(file.replace(/(\/index)?(\.[cm]?[jt]sx?)?$/, ''));
}

function hasAny({ before, after }: FileChange, words: readonly string[]): boolean {
  return words.some((word) => before?.includes(word) && after?.includes(word));
}
