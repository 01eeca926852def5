// Finds mutations. `count++` writes `count`, `items.push(1)` writes `items`, and `cart.add()` calls a method of `cart`.

import type { Node } from 'oxc-parser';
import { boundNames, namesOf, rootOf, unwrap } from '../../shared/code/syntax.js';
import type { Unit } from '../model.js';
import { findLocal, type Locals } from './locals.js';

const MUTATORS = new Set('add clear copyWithin delete fill pop push reverse set shift sort splice unshift'.split(' '));
/** On an argument, these names are far more often Playwright's methods than a collection's. */
const ALSO_PLAYWRIGHT = new Set(['clear', 'delete', 'fill']);
const ASSIGNERS = /^(Object\.(assign|definePropert(y|ies)|setPrototypeOf)|Reflect\.(set|deleteProperty))$/;
const FRESH = new Set(['ObjectExpression', 'ArrayExpression', 'NewExpression']);

/**
 * Code that `isInBrowser` has the page's globals and copies of its arguments, so writes to those do not count. A write
 * to a variable of the module still counts, since such code cannot really run in the browser.
 */
export function noteWrites(node: Node, unit: Unit, locals: Locals | undefined, isInBrowser: boolean): void {
  const note = (list: 'writes' | 'calls', names: readonly string[]): void => {
    unit[list] ??= [];
    unit[list].push(...names.filter((name) => !isInBrowser || (name !== 'globalThis' && !findLocal(locals, name))));
  };
  const add: typeof note = (list, names) =>
    note(
      list,
      names.flatMap((name) => withOriginals(name, locals)),
    );
  const alter = (object: Node): void => {
    add('writes', boundNames(object));
    unit.altersArguments ||= !isInBrowser && isArgument(object, locals);
  };
  const assign = (target: Node): void => {
    const inner = unwrap(target);
    if (inner.type === 'MemberExpression') alter(inner.object);
    else note('writes', boundNames(inner));
  };

  if (node.type === 'AssignmentExpression') assign(node.left);
  if (node.type === 'UpdateExpression' || (node.type === 'UnaryExpression' && node.operator === 'delete'))
    assign(node.argument);
  if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return;

  const [callee, [first]] = [unwrap(node.callee), node.arguments];
  if (callee.type !== 'MemberExpression') return;
  const method = callee.computed ? '' : callee.property.name;
  if (first && ASSIGNERS.test(namesOf(callee)?.join('.') ?? '')) alter(first);
  else if (MUTATORS.has(method) && !ALSO_PLAYWRIGHT.has(method)) alter(callee.object);
  else add(MUTATORS.has(method) ? 'writes' : 'calls', boundNames(callee));
}

/** After `const env = process.env`, a write to `env` is one to `process`. */
function withOriginals(name: string, locals: Locals | undefined): string[] {
  const names = new Set([name]);
  for (const each of names) {
    const source = findLocal(locals, each)?.source;
    const original = source && rootOf(source);
    if (original) names.add(original);
  }
  return [...names];
}

/** Whether an object came into a function from outside: by a parameter, a call or a member of `this`. */
function isArgument(object: Node, locals: Locals | undefined): boolean {
  const root = rootOf(object);
  if (root === undefined) return unwrap(object).type === 'MemberExpression' || unwrap(object).type === 'CallExpression';
  const local = findLocal(locals, root);
  return local !== undefined && !FRESH.has(local.value ? unwrap(local.value).type : '');
}
