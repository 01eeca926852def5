// Lists what a place depends on directly. In `import { a } from './a'; const b = () => a();`, the unit `b` depends on
// the unit `a`, which depends on `export a` of a.ts.

import { memoize } from '../../shared/memoize.js';
import { isSource } from '../../shared/system/paths.js';
import { EFFECTS, type Extension, type Module, memberKey, type Owner, STATE, type Unit } from '../model.js';
import { pathsInDataFile } from '../paths/data-files.js';
import { isReference, mayBePath } from '../paths/text.js';
import { extensionDependencies, fixtureDependencies, isRunner, type Pool, poolOf } from './fixtures.js';
import {
  ALL_UNITS,
  APP_CODE,
  type Dependency,
  FILE,
  GUESSED,
  type Guesser,
  LOAD,
  type Place,
  SCRIPT,
  type Sources,
} from './graph.js';
import { followAlias } from './names.js';

export function dependenciesIn(sources: Sources): (place: Place) => Dependency[] {
  const pools = new Map<Extension, Pool>();
  const poolAt = (place: Place, extension: Extension): Pool => {
    if (!pools.has(extension)) pools.set(extension, poolOf(sources, place, extension));
    return pools.get(extension) as Pool;
  };
  const testsIn = memoize((module: Module) => new Map(module.tests.map((test) => [test.key, test])));

  function ofFile(file: string, { requests, units, constants }: Module): Dependency[] {
    // This runs for every file of the suite, and `flatMap` takes several times as long as these loops.
    const dependencies: Dependency[] = [];
    for (const { specifier } of requests) {
      const { file: target, via } = sources.resolve(specifier, file);
      if (target) dependencies.push({ file: target, key: FILE });
      for (const other of via) dependencies.push({ file: other, key: FILE });
    }
    // Every constant counts in the file that declares it, so there is no need to parse that file for a mention.
    const addNamed = (texts: readonly string[]): void => {
      for (const text of texts)
        if (mayBePath(text) && !isReference(text)) dependencies.push(...sources.namedBy(text, file));
    };
    for (const texts of isSource(file) ? constants.values() : [pathsInDataFile(file)]) addNamed(texts);
    for (const { loads = [], paths = [] } of units.values()) {
      for (const text of loads) dependencies.push(...sources.loadedBy(text, file));
      addNamed(paths);
    }
    return dependencies;
  }

  function ofScript(file: string): Dependency[] {
    return ofFile(file, sources.moduleOf(file)).map((dependency) => {
      if (dependency.guess) return { ...dependency, key: 'script' satisfies Guesser };
      return dependency.key === FILE ? { ...dependency, key: SCRIPT } : dependency;
    });
  }

  function ofGuessed(file: string): Dependency[] {
    const found = isSource(file)
      ? sources.specifiersIn(file).flatMap((specifier) => sources.loadedBy(specifier, file))
      : pathsInDataFile(file).flatMap((text) => sources.namedBy(text, file));
    return found.filter(({ guess }) => !guess).map((other) => ({ file: other.file, key: GUESSED }));
  }

  function ofLoad(file: string, { requests, units }: Module): Dependency[] {
    const dependencies: Dependency[] = [
      { file, key: EFFECTS, fallback: 'a top-level side effect' },
      { file, key: STATE, fallback: 'shared mutable state' },
    ];
    for (const { specifier, bare } of requests) {
      const { file: target, via } = sources.resolve(specifier, file);
      // A bare import does not show which parts of the file are used.
      if (target) dependencies.push({ file: target, key: bare ? FILE : LOAD });
      for (const other of via) dependencies.push({ file: other, key: FILE });
    }
    const runners = new Set<string>();
    for (const [key, { alias, extension, uses = [] }] of units) {
      if (extension && poolAt({ file, key }, extension).isCustom)
        dependencies.push({ file, key, fallback: 'a top-level side effect' });
      if (alias?.from && alias.path[0]) dependencies.push(...lostExport(file, alias.from, alias.path[0]));
      for (const { runner } of uses) runners.add(runner);
    }
    if (![...runners].every((runner) => isRunner(sources, file, runner))) {
      dependencies.push({ file, key: ALL_UNITS, fallback: 'tests that are declared through a wrapper' });
    }
    return dependencies;
  }

  /** An ES module that imports a missing name does not load at all. */
  function lostExport(file: string, from: string, name: string): Dependency[] {
    const { next, external, alsoDependsOn } = followAlias(sources, { file, key: '' }, { from, path: [name] });
    return next || external ? [] : alsoDependsOn.filter(({ key }) => key !== FILE);
  }

  function ofUnit(place: Place, module: Module, unit: Unit): Dependency[] {
    const { file, key, path } = place;
    if (unit.alias) {
      const { next, alsoDependsOn } = followAlias(sources, place, unit.alias);
      return [
        ...(next ? [next] : []),
        ...alsoDependsOn,
        ...(unit.dependencies ?? []).map((other) => ({ file, key: other })),
      ];
    }
    const dependencies = unit.extension
      ? extensionDependencies(sources, place, unit.extension, poolAt(place, unit.extension))
      : [];
    if (path?.length) return unit.extension ? dependencies : [{ file, key }];

    for (const ref of unit.refs) {
      const [name = '', member] = ref.split('.');
      const known = module.units.get(name);
      const hasParts = member !== undefined && (known?.alias || known?.extension);
      if (known || sources.editOf(file)?.keys.has(name))
        dependencies.push({ file, key: name, path: hasParts ? [member] : undefined });
      else if (name === 'exports' || ref === 'module.exports') dependencies.push({ file, key: ALL_UNITS });
    }
    for (const other of unit.dependencies ?? []) dependencies.push({ file, key: other });
    if (unit.owner) dependencies.push(...membersOf(place, unit.owner));
    if (unit.fallback) dependencies.push({ file, key: FILE, fallback: unit.fallback });

    const hooks =
      testsIn(module)
        .get(key)
        ?.scopes.flatMap((scope) => module.units.get(scope)?.uses ?? []) ?? [];
    for (const use of unit.uses ?? []) {
      for (const each of [use, ...hooks]) dependencies.push(...fixtureDependencies(sources, file, use.runner, each));
    }
    return [...dependencies, ...outside(file, unit)];
  }

  /** The members of an owner, including the members that the edit removed. */
  function membersOf({ file, key }: Place, { members }: Owner): Dependency[] {
    const prefix = memberKey(key, '');
    const edited = [...(sources.editOf(file)?.keys ?? [])].filter((other) => other.startsWith(prefix));
    const names = new Set([...members, ...edited.map((other) => other.slice(prefix.length).split('\t', 1).join())]);
    return [...names].map((member) => ({ file, key: memberKey(key, member), member }));
  }

  /** The files that a unit loads by a call or names by a path. */
  function outside(file: string, { loads = [], paths = [] }: Unit): Dependency[] {
    return [
      ...loads.flatMap((text) => sources.loadedBy(text, file)),
      ...paths.flatMap((text) => sources.namedBy(text, file)),
    ];
  }

  function ofAllUnits(file: string, { units }: Module): Dependency[] {
    const keys = new Set([LOAD, ...units.keys(), ...(sources.editOf(file)?.keys ?? [])]);
    // A namespace import counts only through the units that use it.
    for (const [key, { alias }] of units)
      if (alias?.from && alias.path.length === 0 && !key.includes(' ')) keys.delete(key);
    return [...keys].map((key) => ({ file, key }));
  }

  return (place) => {
    const { file, key, guess } = place;
    if (guess) return sources.guessedBy(guess, key as Guesser);
    if (key === APP_CODE) return [];
    if (key === GUESSED) return ofGuessed(file);
    if (key === SCRIPT) return ofScript(file);
    const module = sources.moduleOf(file);
    if (key === FILE) return ofFile(file, module);
    if (key === LOAD) return ofLoad(file, module);
    if (key === ALL_UNITS) return ofAllUnits(file, module);
    const unit = module.units.get(key);
    return unit ? ofUnit(place, module, unit) : [];
  };
}
