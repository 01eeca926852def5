// Finds the edits to an app file, and the functions that behave differently after each. If `function fetch() {}` is
// added to a file that has `function load() { fetch(); }`, the impact of that edit is `load`.

import { changedKeys, differOnlyInBindings, loadingChange } from '../../graph/diff.js';
import { followAlias } from '../../graph/link/names.js';
import { property } from '../../graph/members/escapes.js';
import { exportKey, type Module } from '../../graph/model.js';
import type { ProjectSources } from '../../selection/sources.js';
import { isSource } from '../../shared/system/paths.js';
import { joinNames, stemOf, TOP_LEVEL } from '../functions/names.js';
import { type Scope, whole } from '../functions/outline.js';
import { type App, type Code, IMPLICITLY_USED, MOST_FILES } from './app.js';
import { importersOf, isExportKey } from './exports.js';
import { exposesThis, lineageOf, memberCheck } from './members.js';

export interface Edit {
  /** What was edited, for the reasons. Empty for a file that is not a script. */
  label: string;
  /** A test is affected if it loaded the changed file, and ran any of this code. */
  impact: Code[];
  /** The changed files that began or ceased to mention a name that came or went. */
  usedBy?: string[];
  /** The edit can matter only through its impact and through other edits, so it needs no test of its own. */
  isContained?: boolean;
}

/** A name that a scope declares, and that came, went or changed. */
interface Binding {
  file: string;
  scope: string;
  key: string;
  before: Module;
  after: Module;
}

export function editsOf(app: App, file: string): Edit[] {
  const [old, now] = [app.before(file), app.now(file)];
  const editOf = (name: string, label = name || 'top-level code'): Edit => ({ label, impact: [{ file, name }] });
  if (!old || !now) return [editOf(TOP_LEVEL, isSource(file) ? undefined : '')];

  const edits = [...old.scopes].flatMap(([name, { module: before, directives }]): Edit[] => {
    const scope = now.scopes.get(name);
    // The code around a removed function has changed too.
    if (!scope) return [{ ...editOf(name), isContained: true }];
    // A bundler reads a directive such as 'use server', whether or not the function runs.
    if (scope.directives !== directives) return [editOf(TOP_LEVEL, name || undefined)];
    const after = scope.module;
    const requiresOthers = name !== TOP_LEVEL && loadingChange(before, after, () => true);
    const isEdited = requiresOthers || !differOnlyInBindings(before, after);
    if (isEdited && name === TOP_LEVEL) return [editOf(name)];
    const bindings = changedBindings(before, after).map((key): Edit => {
      const label = key.split('\t').reduce(joinNames, name);
      return { ...(usersOf(app, { file, scope: name, key, before, after }) ?? editOf(name)), label };
    });
    return isEdited ? [editOf(name), ...bindings] : bindings;
  });
  return loadsDifferently(app.sources, file) ? [editOf(TOP_LEVEL), ...edits] : edits;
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
function usersOf(app: App, binding: Binding): Omit<Edit, 'label'> | undefined {
  const { file, scope, key, before, after } = binding;
  const [declared = '', member, nested] = key.split('\t');
  if (nested || IMPLICITLY_USED.test(member ?? declared.replace(exportKey(''), ''))) return undefined;
  if (member !== undefined) return usersOfMember(app, binding, declared, member);
  if (isExportKey(key)) return usersOfExport(app, binding);
  // A name that is bound by `require` is never a global, even in a file that looks like a script.
  const isRequired = [before, after].some(({ units }) => units.get(key)?.alias);
  if (scope === TOP_LEVEL && app.before(file)?.isScript && !isRequired)
    return mentioning(app, app.filesWith(key), [key, property(key)]);
  const impact = mentioning(app, [file], [key, exportKey(key)])?.impact.filter(({ name }) => name.startsWith(scope));
  return impact && { impact, isContained: true };
}

function usersOfExport(app: App, { file, key }: Binding): Omit<Edit, 'label'> | undefined {
  const importers = importersOf(app, file, key);
  if (!importers) return undefined;
  const stem = stemOf(file);
  const others = [...new Set([file, ...importers, ...app.filesWith(stem)])];
  const name = key.replace(exportKey(''), '');
  // A name that came with `export *` has no key of its own. Its importers stand for it.
  const named =
    name === key
      ? { impact: importers.filter((other) => !app.sources.isChanged(other)).map(topLevelOf) }
      : mentioning(
          app,
          others.filter((other) => app.filesWith(name).includes(other)),
          [property(name)],
        );

  // Code that uses a module as a whole, as in `routes[name]`, reaches every export without mentioning it.
  const unnamed = others.flatMap((other) => {
    const topLevel = app.before(other)?.scopes.get(TOP_LEVEL);
    const namespaces = [...(topLevel?.module.units ?? [])].flatMap(([local, { alias }]) =>
      alias?.from && /^(default)?$/.test(alias.path.join()) && stemOf(alias.from) === stem ? whole(local) : [],
    );
    return namespaces.length > 0 ? (mentioning(app, [other], namespaces)?.impact ?? []) : [];
  });
  return named && { impact: [...named.impact, ...unnamed], usedBy: importers.filter(app.sources.isChanged) };
}

function usersOfMember(app: App, binding: Binding, declared: string, member: string): Omit<Edit, 'label'> | undefined {
  const { file, scope, key, before, after } = binding;
  const owner = after.units.get(declared)?.owner;
  // An object that is exported with no variable of its own is often a framework's options.
  if (!owner?.isClass && isExportKey(declared)) return undefined;
  // The graph can follow only a top-level class to its superclass. A package's class may call any method.
  const lineage = owner?.isClass && scope === TOP_LEVEL ? lineageOf(app.sources, file, declared) : undefined;
  if (owner?.base && !lineage && after.units.has(key)) return undefined;

  const cameOrWent = before.units.has(key) !== after.units.has(key);
  const check =
    lineage && cameOrWent ? memberCheck(app, lineage, member, after.units.has(key) ? 'came' : 'went') : undefined;
  const files = new Set([...app.filesWith(member), ...(owner?.isClass ? [] : app.filesWith(declared))]);
  const named = mentioning(app, [...files], [property(member), ...(owner?.isClass ? [] : [whole(declared)])], check);
  const exposing = mentioning(app, [file], [whole('this')], (_, each) => exposesThis(app.sources, file, each));
  const unnamed = exposing?.impact.filter(({ name }) => name.startsWith(scope)) ?? [];
  return named && { ...named, impact: [...named.impact, ...unnamed] };
}

/**
 * The code of some files that has one of some mentions in both versions. Code that has it in only one has changed
 * itself, and is found as an edit. Undefined where the files are too many.
 */
function mentioning(
  app: App,
  files: readonly string[],
  mentions: readonly string[],
  check?: (file: string, scope: Scope) => boolean,
): Required<Pick<Edit, 'impact' | 'usedBy'>> | undefined {
  if (files.length > MOST_FILES) return undefined;
  const [impact, usedBy]: [Code[], string[]] = [[], []];
  for (const file of files) {
    const [old, now] = [app.before(file), app.now(file)];
    if (!old || !now) impact.push(topLevelOf(file));
    for (const name of new Set([...(old?.scopes.keys() ?? []), ...(now?.scopes.keys() ?? [])])) {
      const [before, after] = [old?.scopes.get(name), now?.scopes.get(name)];
      const versions = mentions.map((mention) => [before, after].filter((each) => each?.mentions.has(mention)).length);
      if (versions.includes(1)) usedBy.push(file);
      if (before && versions.includes(2) && (check?.(file, before) ?? true)) impact.push({ file, name });
    }
  }
  return { impact, usedBy };
}

function topLevelOf(file: string): Code {
  return { file, name: TOP_LEVEL };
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
