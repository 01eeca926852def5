// Finds the code that may use a member of a class. If `Cart` gains a getter `length`, then
// `const cart = new Cart(); cart.length` uses it, and `names.sort(); names.length` does not.

import { type Declaration, declarationOf, ownerOf } from '../../graph/link/names.js';
import { ANY_THIS, ESCAPES, isRead, property, reads, targetOf, thisIn } from '../../graph/members/escapes.js';
import type { Module, Unit } from '../../graph/model.js';
import type { ProjectSources } from '../../selection/sources.js';
import { memoize } from '../../shared/memoize.js';
import { contentOf } from '../../shared/system/files.js';
import { escapeRegExp } from '../../shared/text.js';
import type { Scope } from '../functions/outline.js';
import { type App, MOST_FILES } from './app.js';

const MOST_ANCESTORS = 100;
const GLOBAL_OBJECT = /^(Array|JSON|Math|Object|Promise|console|document|history|location|navigator|process|window)$/;

/** Where the instances of a class go. */
interface Instances {
  /** The variables and properties that may hold one, as the graph names them. */
  holders: Set<string>;
  /** The files in which `this` may be one. */
  files: Set<string>;
  /** The sinks that read the members which an instance is known to have. */
  members: Set<string>;
  /** An instance may be under any other name too. */
  escapes: boolean;
}

/** By the unit of their class. */
const INSTANCES = new WeakMap<Unit, Instances>();

/** A top-level class and its superclasses. Undefined where one of them is a package's, or cannot be found. */
export function lineageOf(sources: ProjectSources, file: string, name: string): Declaration[] | undefined {
  const lineage: Declaration[] = [];
  for (let found = ownerOf(sources, file, [name]); found && lineage.length < MOST_ANCESTORS; ) {
    lineage.push(found);
    const base = found.unit.owner?.base;
    if (!base) return lineage;
    found = ownerOf(sources, found.file, base);
  }
  return undefined;
}

/** Gives the check of whether a scope that mentions the name of a member may mean the member of this class. */
export function memberCheck(
  app: App,
  lineage: readonly Declaration[],
  member: string,
  change: 'came' | 'went' | 'stays',
): (file: string, scope: Scope) => boolean {
  const [own, ...ancestors] = lineage;
  if (!own || ancestors.some(({ unit }) => unit.owner?.members.includes(member))) return () => true;
  const instances = INSTANCES.get(own.unit) ?? instancesOf(app, lineage);
  INSTANCES.set(own.unit, instances);
  const { holders, files, members, escapes } = instances;
  const word = escapeRegExp(member);
  const isAddedMethod = change === 'came' && !new RegExp(`\\b[gs]et\\s+['"]?${word}`).test(contentOf(own.file) ?? '');
  // A plain call of a missing method would have thrown. So code that can meet one first asks whether it is there.
  const asksFor = new RegExp(`\\b${word}\\b(?!\\s*[(<])`);
  // Code that reads `length` or `size`, and nothing else that the class has, has a list or a text in mind.
  const isBuiltIn = change === 'came' && (member in Array.prototype || member in Map.prototype);
  const sinksIn = memoize((file) =>
    flowsOf([...(app.before(file)?.scopes.values() ?? [])].map(({ module }) => module)),
  );

  return (file, scope) => {
    const receivers = [...flowsOf([scope.module])].flatMap(([name, sinks]) => (sinks.has(reads(member)) ? name : []));
    if (receivers.some((name) => holders.has(name) || (name === ANY_THIS && files.has(file)))) return true;
    if (isAddedMethod) return asksFor.test(app.sources.textBefore(file) ?? '');
    const isOtherKind = (name: string): boolean => {
      const others = [...(sinksIn(file).get(name) ?? [])].filter((sink) => isRead(sink) && sink !== reads(member));
      return (others.length > 0 || isBuiltIn || GLOBAL_OBJECT.test(name)) && !others.some((sink) => members.has(sink));
    };
    return escapes && (receivers.length === 0 ? !isBuiltIn : !receivers.every(isOtherKind));
  };
}

/** Whether a scope hands `this` to code whose mentions do not show which members it uses, or reads `this[name]`. */
export function exposesThis(sources: ProjectSources, file: string, { module }: Scope): boolean {
  return [...(flowsOf([module]).get(ANY_THIS) ?? [])].some((sink) => {
    if (isRead(sink)) return false;
    const [callee = '', index] = targetOf(sink)?.split('(') ?? [];
    const parameters = index && declarationOf(sources, { file, key: callee })?.unit.parameters;
    return !parameters || (parameters[Number(index)] ?? parameters.at(-1))?.includes(ESCAPES);
  });
}

function instancesOf({ sources, filesWith }: App, lineage: readonly Declaration[]): Instances {
  const holders = new Set(lineage.map(({ key }) => key));
  const found: Instances = { holders, files: new Set(), members: new Set(), escapes: false };
  const read = new Set<string>();
  let isConstructed = false;
  for (const holder of holders) {
    const files = filesWith(holder.replace(/^(#|this )/, ''));
    for (const file of files) read.add(file);
    if (read.size > MOST_FILES) return { ...found, escapes: true };
    for (const file of files) {
      const { units } = sources.moduleBefore(file);
      found.escapes ||= units.size === 0;
      for (const [key, { flows, owner }] of units) {
        const [declared = ''] = key.split('\t');
        const sinks = flows?.get(holder) ?? [];
        // `this.cart = cart` also flows to the class around it, which holds the instance and is not one.
        const isStored = sinks.length > 1 && units.get(declared)?.owner?.isClass && holder !== thisIn(declared);
        isConstructed ||= holder === lineage[0]?.key && sinks.length > 0 && !units.get(key)?.alias && key !== holder;
        if (owner && holder === thisIn(key)) {
          found.files.add(file);
          for (const member of owner.members) found.members.add(reads(member));
        }
        for (const sink of sinks) {
          const target = targetOf(sink);
          if (isRead(sink)) found.members.add(sink);
          else if (!target || target.includes('(') || target === property('default')) found.escapes = true;
          else if (!isStored || target !== declared) holders.add(target);
        }
      }
    }
  }
  // Code that the profile does not have, such as a framework, makes the instances and hands them in.
  return { ...found, escapes: found.escapes || !isConstructed };
}

/** The sinks of each name in some modules. */
function flowsOf(modules: readonly Module[]): Map<string, Set<string>> {
  const all = new Map<string, Set<string>>();
  for (const { flows = [] } of modules.flatMap(({ units }) => [...units.values()])) {
    for (const [name, sinks] of flows) all.set(name, new Set([...(all.get(name) ?? []), ...sinks]));
  }
  return all;
}
