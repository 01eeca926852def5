// Finds the functions that behave differently after a change to an app file. If `function fetch() {}` is added to a
// file that has `function load() { fetch(); }`, the impact is that file's `load`.

import { changedKeys, differOnlyInBindings, loadingChange } from '../../graph/diff.js';
import { followAlias, ownerOf } from '../../graph/link/names.js';
import { property } from '../../graph/members/escapes.js';
import { ANY_EXPORT, exportKey, type Module, starKey } from '../../graph/model.js';
import type { ProjectSources } from '../../selection/sources.js';
import { memoize } from '../../shared/memoize.js';
import { contentOf } from '../../shared/system/files.js';
import { isSource } from '../../shared/system/paths.js';
import { stemOf, TOP_LEVEL } from '../functions/names.js';
import { type Outline, outlineOf, whole } from '../functions/outline.js';

/** A name that more files than this have in their text is too common to be worth parsing them. */
export const MOST_FILES = 200;
/** The properties that the language, a browser or a framework uses with no mention in the code. */
const IMPLICITLY_USED = /^(default|handleEvent|next|return|then|toJSON|toString|valueOf)$/;

/** By file, the names of functions or TOP_LEVEL. A test is affected if it loaded the changed file and ran one of them. */
export type Impact = Map<string, Map<string, { isConstant: boolean }>>;

/** The mentions by which code can use a binding: inside the scope that declares it, and in any file. */
interface Uses {
  inScope: string[];
  anywhere: string[];
}

/** Gives the function that finds the impact of a changed file. `files` are all that the profile knows. */
export function impactFinder(files: readonly string[], sources: ProjectSources): (file: string) => Impact {
  const outlinesOf = memoize((file): [Outline | undefined, Outline | undefined] => {
    const old = outlineOf(file, sources.textBefore(file));
    return [old, sources.isChanged(file) ? outlineOf(file, contentOf(file)) : old];
  });

  return (file) => {
    const impact: Impact = new Map();
    const add = (where: string, name: string): void => {
      const isConstant = outlinesOf(where)[0]?.scopes.get(name)?.isConstant ?? false;
      impact.set(where, (impact.get(where) ?? new Map()).set(name, { isConstant }));
    };
    /** Code that mentions a name in only one version has changed itself, and is found as an edit. */
    const addUsers = (where: string, mentions: readonly string[], within = TOP_LEVEL): void => {
      const [old, now] = outlinesOf(where);
      if (!old || !now) add(where, TOP_LEVEL);
      for (const [name, scope] of old?.scopes ?? []) {
        const stays = (mention: string): boolean => now?.scopes.get(name)?.mentions.has(mention) ?? false;
        if (name.startsWith(within) && mentions.some((mention) => scope.mentions.has(mention) && stays(mention)))
          add(where, name);
      }
    };
    const othersWith = (words: readonly string[]): string[] =>
      files.filter((other) => other !== file && words.some((word) => sources.textBefore(other)?.includes(word)));

    const [old, now] = outlinesOf(file);
    if (!old || !now || loadsDifferently(sources, file)) add(file, TOP_LEVEL);
    const anywhere = new Set<string>();
    let changesExports = false;
    for (const [name, { module: before }] of old?.scopes ?? []) {
      const after = now?.scopes.get(name)?.module;
      const isTopLevel = name === TOP_LEVEL;
      const requiresOthers = after && !isTopLevel && loadingChange(before, after, () => true);
      if (!after || requiresOthers || !differOnlyInBindings(before, after)) add(file, name);
      if (!after) continue;
      for (const key of changedBindings(before, after)) {
        // A name that is bound by `require` is never a global, even in a file that looks like a script.
        const isRequired = [before, after].some(({ units }) => units.get(key)?.alias);
        const uses = usesOf(key, after, isTopLevel && old?.isScript === true && !isRequired);
        if (!uses || mayOverridePackage(sources, file, key, after, isTopLevel)) add(file, name);
        addUsers(file, uses?.inScope ?? [], name);
        for (const mention of uses?.anywhere ?? []) anywhere.add(mention);
        changesExports ||= [exportKey(''), starKey(''), ANY_EXPORT].some((prefix) => key.startsWith(prefix));
      }
    }
    if (impact.get(file)?.has(TOP_LEVEL)) return impact;

    const others = othersWith([...anywhere].map((mention) => mention.replace(/^#|\.\*$/g, '')));
    if (others.length > MOST_FILES) add(file, TOP_LEVEL);
    else for (const other of [file, ...others]) addUsers(other, [...anywhere]);

    // Code that uses a module as a whole, as in `routes[name]`, reaches every export without mentioning it.
    const stem = stemOf(file);
    for (const other of changesExports ? othersWith([stem]) : []) {
      const topLevel = outlinesOf(other)[0]?.scopes.get(TOP_LEVEL);
      const namespaces = [...(topLevel?.module.units ?? [])].flatMap(([key, { alias }]) =>
        alias?.from && /^(default)?$/.test(alias.path.join()) && stemOf(alias.from) === stem ? whole(key) : [],
      );
      if (namespaces.length > 0) addUsers(other, namespaces);
    }
    return impact;
  };
}

/** The keys of the bindings that were added, removed or changed. A member that came or went with its owner is left out. */
function changedBindings(before: Module, after: Module): string[] {
  return [...changedKeys(before, after)].filter((key) => {
    const ownerKey = key.slice(0, key.lastIndexOf('\t') + 1).trimEnd();
    const cameWithOwner = before.units.has(ownerKey) !== after.units.has(ownerKey);
    return !cameWithOwner && [before, after].some(({ units }) => units.get(key)?.binding);
  });
}

/** Undefined where code that never mentions the binding may use it. */
function usesOf(key: string, { units }: Module, isGlobal: boolean): Uses | undefined {
  const [declared = '', member, nested] = key.split('\t');
  const name = member ?? /^export (.*)/.exec(declared)?.[1];
  if (key === ANY_EXPORT || nested || IMPLICITLY_USED.test(name ?? '')) return undefined;
  if (name === undefined) return { inScope: [key, exportKey(key)], anywhere: isGlobal ? [key, property(key)] : [] };
  const isOfObject = member !== undefined && !units.get(declared)?.owner?.isClass;
  // An object that is exported with no variable of its own is often a framework's options.
  if (isOfObject && (declared === ANY_EXPORT || declared.startsWith(exportKey('')))) return undefined;
  return { inScope: [whole('this')], anywhere: [property(name), ...(isOfObject ? [whole(declared)] : [])] };
}

/** Whether a key is a method of a class that extends a package's class, which may call any method. */
function mayOverridePackage(
  sources: ProjectSources,
  file: string,
  key: string,
  scope: Module,
  isTopLevel: boolean,
): boolean {
  const [declared = '', member] = key.split('\t');
  if (member === undefined || !scope.units.has(key) || !scope.units.get(declared)?.owner?.base) return false;
  // The graph can follow only a top-level class to its superclass.
  let found = isTopLevel ? ownerOf(sources, file, [declared]) : undefined;
  for (let depth = 0; found?.unit.owner?.base && depth < 100; depth++)
    found = ownerOf(sources, found.file, found.unit.owner.base);
  return !found || found.unit.owner?.base !== undefined;
}

/** Whether a change to the file's imports can matter to all code that loads the file. */
function loadsDifferently(sources: ProjectSources, file: string): boolean {
  const [before, after] = [sources.moduleBefore(file), sources.moduleOf(file)];
  const hasEffects = (specifier: string): boolean => {
    // Importing a style sheet or a component's file has effects that no script shows.
    const target = sources.resolve(specifier, file).file;
    return (
      (target !== undefined && !isSource(target) && !target.endsWith('.json')) || sources.hasEffects(specifier, file)
    );
  };
  const importsMissingName = (key: string): boolean => {
    const alias = after.units.get(key)?.alias;
    if (!alias?.from || alias.path.length === 0) return false;
    const { next, external } = followAlias(sources, { file, key }, alias);
    return !next && !external && isSource(sources.resolve(alias.from, file).file ?? '');
  };
  return Boolean(loadingChange(before, after, hasEffects)) || [...changedKeys(before, after)].some(importsMissingName);
}
