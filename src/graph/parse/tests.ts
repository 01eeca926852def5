import type { CallExpression, Node } from 'oxc-parser';
import { ANY_TEXT } from '../../playwright/layout/narrow-config.js';
import {
  boundNames,
  contains,
  entriesOf,
  forEachChild,
  isErased,
  isFunction,
  namesOf,
  stringOf,
  unwrap,
  wantsOf,
} from '../../shared/code/syntax.js';
import { EFFECTS, type FixtureUse, ROOT_SCOPE } from '../model.js';
import type { Draft } from './draft.js';

const TEST = /^(only|skip|fixme|fail|fail\.only)?$/;
const DESCRIBE = /^describe(\.(serial|parallel|only|skip|fixme))*$/;
const HOOK = /^((before|after)(Each|All)|use|skip|fixme|fail|slow|setTimeout|describe\.configure)$/;
const BRANCHES = new Set(['IfStatement', 'ForOfStatement', 'ForInStatement', 'ForStatement', 'BlockStatement']);

/** A describe block, or a loop or a branch that declares tests. */
export interface Scope {
  key: string;
  parent?: Scope;
  titles: string[];
  serial: boolean;
  /** The keys of the tests inside, at any depth. */
  tests: string[];
  blocks: number;
}

export function rootScope(draft: Draft): Scope {
  draft.add(ROOT_SCOPE);
  return { key: ROOT_SCOPE, titles: [], serial: false, tests: [], blocks: 0 };
}

/** Reads a statement that declares tests or hooks; gives false for any other. */
export function addTestStatement(draft: Draft, scope: Scope, statement: Node): boolean {
  const call = callOf(statement);
  const kind = call && kindOf(call);
  if (call && kind) {
    ({ test: addTest, describe: addDescribe, hook: addHook })[kind](draft, scope, call);
    return true;
  }
  const callee = call && unwrap(call.callee);
  const isForEach = callee?.type === 'MemberExpression' && !callee.computed && callee.property.name === 'forEach';
  const declares = (node: Node): boolean => node.type === 'CallExpression' && Boolean(hasTitle(node) && kindOf(node));
  if (!(isForEach || BRANCHES.has(statement.type)) || !contains(statement, declares)) return false;

  const inner = openScope(draft, scope, `#${scope.blocks++}`, []);
  draft.add(inner.key, statement.type);
  forEachChild(call ?? statement, (part) => {
    if (isFunction(part)) addBody(draft, inner, part);
    else if (part.type.endsWith('Statement')) addStatement(draft, inner, part);
    else draft.add(inner.key, part);
  });
  closeScope(draft, inner);
  return true;
}

/** The tests of a serial group stand or fall together, so the group depends on each, and on their order. */
export function closeScope(draft: Draft, scope: Scope): void {
  if (!scope.serial) return;
  draft.add(scope.key, scope.tests.join());
  for (const key of scope.tests) draft.tie(scope.key, key);
  for (const test of draft.module.tests) if (test.scopes.includes(scope.key)) test.serial = scope.key;
}

function callOf(statement: Node): CallExpression | undefined {
  const node = statement.type === 'ExpressionStatement' ? unwrap(statement.expression) : statement;
  return node.type === 'CallExpression' ? node : undefined;
}

function kindOf(call: CallExpression): 'test' | 'describe' | 'hook' | undefined {
  const [runner, ...rest] = namesOf(call.callee) ?? [];
  const method = rest.join('.');
  const hasBody = isFunction(call.arguments.at(-1));
  if (runner === undefined) return undefined;
  if (DESCRIBE.test(method)) return hasBody ? 'describe' : undefined;
  const isTest = hasBody || (hasTitle(call) && /^(it|setup|teardown|.*test)$/i.test(runner));
  if (TEST.test(method) && call.arguments.length > 1 && isTest) return 'test';
  return HOOK.test(method) ? 'hook' : undefined;
}

/** Whether the first argument could be a title. */
function hasTitle({ arguments: [first] }: CallExpression): boolean {
  return first !== undefined && !isFunction(first);
}

function addTest(draft: Draft, scope: Scope, call: CallExpression): void {
  const [runner = '', ...method] = namesOf(call.callee) ?? [];
  const title = titleOf(call.arguments[0] ?? call);
  const key = `${scope.key} › ${title}`;
  addUse(draft, key, call, { runner, wants: wantsOf(call.arguments.at(-1)) });
  // `only` decides what runs in the whole suite, and no one test shows that.
  if (method.includes('only')) draft.add(EFFECTS, key);
  draft.tie(key, scope.key);
  const scopes: string[] = [];
  for (let outer: Scope | undefined = scope; outer; outer = outer.parent) {
    outer.tests.push(key);
    scopes.unshift(outer.key);
  }
  draft.module.tests.push({ key, titlePath: [...scope.titles, title], scopes, serial: undefined });
}

function addDescribe(draft: Draft, scope: Scope, call: CallExpression): void {
  const names = namesOf(call.callee) ?? [];
  const [first] = call.arguments;
  const title = first && !isFunction(first) ? titleOf(first) : '';
  const inner = openScope(draft, scope, title || `#${scope.blocks++}`, title ? [title] : []);
  inner.serial = names.includes('serial');
  addUse(draft, inner.key, { ...call, arguments: call.arguments.slice(0, -1) }, { runner: names[0] ?? '', wants: [] });
  addBody(draft, inner, call.arguments.at(-1) ?? call);
  closeScope(draft, inner);
}

function addHook(draft: Draft, scope: Scope, call: CallExpression): void {
  const [runner = '', ...rest] = namesOf(call.callee) ?? [];
  const [first] = call.arguments;
  const use: FixtureUse = { runner, wants: [] };
  if (rest.at(-1) === 'configure') {
    const entries = entriesOf(first);
    const mode = entries?.find(([name]) => name === 'mode');
    scope.serial ||= !entries || (mode !== undefined && (stringOf(mode[1]) ?? 'serial') === 'serial');
  } else if (rest[0] === 'use') {
    const given = draft.add(`${scope.key} use`, first);
    Object.assign(use, { wants: given.destructures ?? [], values: [...given.refs] });
  } else if (/^(before|after)/.test(rest[0] ?? '')) use.wants = wantsOf(call.arguments.at(-1));
  else if (isFunction(first)) use.wants = wantsOf(first);

  // What `beforeEach` assigns is fresh for each test, so it is kept apart from the state that tests share.
  const key = rest[0] === 'beforeEach' ? `${scope.key} beforeEach` : scope.key;
  if (key !== scope.key) draft.tie(scope.key, key);
  draft.add(key, [runner, ...rest].join('.'), ...call.arguments);
  addUse(draft, scope.key, { ...call, arguments: [] }, use);
}

function addUse(draft: Draft, key: string, call: CallExpression, use: FixtureUse): void {
  const unit = draft.add(key, namesOf(call.callee)?.join('.'), ...call.arguments);
  unit.uses ??= [];
  unit.uses.push(use);
}

function openScope(draft: Draft, parent: Scope, name: string, titles: string[]): Scope {
  const key = `${parent.key} » ${name}`;
  draft.tie(key, parent.key);
  return { key, parent, titles: [...parent.titles, ...titles], serial: false, tests: [], blocks: 0 };
}

function addBody(draft: Draft, scope: Scope, callback: Node): void {
  if (!isFunction(callback) || !callback.body) return;
  draft.add(scope.key, ...callback.params);
  const { body } = callback;
  for (const statement of body.type === 'BlockStatement' ? body.body : [body]) addStatement(draft, scope, statement);
}

function addStatement(draft: Draft, scope: Scope, statement: Node): void {
  if (isErased(statement) || addTestStatement(draft, scope, statement)) return;
  draft.add(scope.key, statement);
  for (const { id, init } of statement.type === 'VariableDeclaration' ? statement.declarations : []) {
    for (const name of boundNames(id)) draft.variables.set(name, init ? unwrap(init) : undefined);
    const isConstant = 'kind' in statement && statement.kind === 'const';
    if (isConstant && init && id.type === 'Identifier') draft.addConstant(id.name, init);
  }
  if (statement.type.endsWith('Declaration')) return;
  // It may declare tests that cannot be seen from here, or alter what the whole file shares.
  draft.add(EFFECTS, statement);
  draft.tie(EFFECTS, scope.key);
}

/** As much of a title as is written in place. ANY_TEXT stands for the rest. */
function titleOf(expression: Node): string {
  const node = unwrap(expression);
  if (node.type === 'BinaryExpression' && node.operator === '+') return titleOf(node.left) + titleOf(node.right);
  if (node.type !== 'TemplateLiteral') return stringOf(node) ?? ANY_TEXT;
  const values = node.expressions.map(titleOf);
  return node.quasis.map(({ value }, index) => `${value.cooked ?? ANY_TEXT}${values[index] ?? ''}`).join('');
}
