// Finds the units of a file that share mutable state. In `let n = 0; const add = () => n++; const get = () => n;` they
// are `add` and `get`.

import type { Node } from 'oxc-parser';
import { contains, entriesOf } from '../../shared/code/syntax.js';
import { EFFECTS, STATE, type Unit, withMembers } from '../model.js';
import type { ModuleBuilder } from './builder.js';
import { effectsIn } from './effects.js';

export const GLOBALS = new Set(['process', 'globalThis', 'global']);

/** One such unit can affect another without naming it, so a change to any of them is a change to the whole file. */
export function addSharedState(builder: ModuleBuilder): void {
  const units = [...builder.module.units].filter(([key]) => key !== EFFECTS);
  const isFresh = (key: string, name: string): boolean => key.endsWith(' beforeEach') && !builder.variables.get(name);
  const written = new Set(units.flatMap(([key, { writes = [] }]) => writes.filter((name) => !isFresh(key, name))));
  const altersOthers = (unit: Unit): boolean => unit.writes?.some((name) => !builder.variables.has(name)) ?? false;

  function shares(unit: Unit, ref: string): boolean {
    const [name = '', member] = ref.split('.');
    if (!builder.variables.has(name)) return false;
    const start = builder.variables.get(name);
    if (written.has(name) || isEmptyContainer(start)) return true;
    if (isInstance(start) && unit.calls?.includes(name)) return true;
    // An object that is passed on whole can be mutated under another name.
    const isObject = start?.type === 'ObjectExpression' || start?.type === 'ArrayExpression' || isInstance(start);
    if (member !== undefined || !isObject) return false;
    return altersOthers(unit) || [...unit.refs].some((other) => withMembers(builder.module, other).some(altersOthers));
  }

  for (const [key, unit] of units) {
    if (written.has(key) && !unit.alias) unit.stateKind = 'state';
    const [own] = key.split('\t', 1);
    const sharesVariable = builder.variables.size > 0 && [...unit.refs].some((ref) => ref !== own && shares(unit, ref));
    if (!sharesVariable && !unit.writes?.some((name) => GLOBALS.has(name))) continue;
    builder.add(STATE, key);
    builder.tie(STATE, key);
  }
}

/** How a value could carry state between the tests that use it. */
export function stateKindOf(node: Node): Unit['stateKind'] {
  if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') {
    const isState = (member: Node): boolean =>
      member.type === 'PropertyDefinition' && member.static && !(member.readonly && member.value?.type === 'Literal');
    return node.body.body.some(isState) ? 'state' : undefined;
  }
  if (isEmptyContainer(node)) return 'state';
  if (isInstance(node)) return node.type === 'NewExpression' || node.type === 'ObjectExpression' ? 'state' : 'made';
  return /^(Object|Array|New)Expression$/.test(node.type) ? 'object' : undefined;
}

/** An empty container exists only to be filled. */
function isEmptyContainer(node: Node | undefined): boolean {
  if (node?.type === 'ArrayExpression') return node.elements.length === 0;
  if (node?.type === 'NewExpression')
    return node.arguments.length === 0 && effectsIn(node).length === 0 && !isDate(node);
  return entriesOf(node)?.length === 0;
}

function isDate({ callee }: { callee: Node }): boolean {
  return callee.type === 'Identifier' && callee.name === 'Date';
}

/** An object whose methods may keep state of their own. */
function isInstance(node: Node | undefined): boolean {
  if (node?.type === 'ClassDeclaration') return true;
  if (node?.type === 'ObjectExpression') return contains(node, ({ type }) => type === 'ThisExpression');
  const isMade = node?.type === 'NewExpression' || node?.type === 'CallExpression' || node?.type === 'AwaitExpression';
  return isMade && effectsIn(node)[0] === node;
}
