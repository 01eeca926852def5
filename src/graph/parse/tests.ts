// Reads the tests of a spec. `test.describe('cart', () => { test.beforeEach(…); test('adds', …); })` gives a unit for
// the test, which depends on the unit of its describe block, which depends on the unit of the hook.

import type { CallExpression, Node } from 'oxc-parser';
import { ANY_TEXT } from '../../playwright/layout/narrow-config.js';
import {
  boundNames,
  contains,
  entriesOf,
  fixturesRequestedBy,
  forEachChild,
  isErased,
  isFunction,
  namesOf,
  stringOf,
  unwrap,
} from '../../shared/code/syntax.js';
import { EFFECTS, type FixtureUse, ROOT_SCOPE } from '../model.js';
import type { ModuleBuilder } from './builder.js';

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

export function rootScope(builder: ModuleBuilder): Scope {
  builder.add(ROOT_SCOPE);
  return { key: ROOT_SCOPE, titles: [], serial: false, tests: [], blocks: 0 };
}

/** Reads a statement that declares tests or hooks; gives false for any other. */
export function addTestStatement(builder: ModuleBuilder, scope: Scope, statement: Node): boolean {
  const call = callOf(statement);
  const kind = call && kindOf(call);
  if (call && kind) {
    ({ test: addTest, describe: addDescribe, hook: addHook })[kind](builder, scope, call);
    return true;
  }
  const callee = call && unwrap(call.callee);
  const isForEach = callee?.type === 'MemberExpression' && !callee.computed && callee.property.name === 'forEach';
  const declares = (node: Node): boolean => node.type === 'CallExpression' && Boolean(hasTitle(node) && kindOf(node));
  if (!(isForEach || BRANCHES.has(statement.type)) || !contains(statement, declares)) return false;

  const inner = openScope(builder, scope, `#${scope.blocks++}`, []);
  builder.add(inner.key, statement.type);
  forEachChild(call ?? statement, (part) => {
    if (isFunction(part)) addBody(builder, inner, part);
    else if (part.type.endsWith('Statement')) addStatement(builder, inner, part);
    else builder.add(inner.key, part);
  });
  closeScope(builder, inner);
  return true;
}

/** The tests of a serial group pass or fail together, so the group depends on each test, and on their order. */
export function closeScope(builder: ModuleBuilder, scope: Scope): void {
  if (!scope.serial) return;
  builder.add(scope.key, scope.tests.join());
  for (const key of scope.tests) builder.tie(scope.key, key);
  for (const test of builder.module.tests) if (test.scopes.includes(scope.key)) test.serial = scope.key;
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

function addTest(builder: ModuleBuilder, scope: Scope, call: CallExpression): void {
  const [runner = '', ...method] = namesOf(call.callee) ?? [];
  const title = titleOf(call.arguments[0] ?? call);
  const key = `${scope.key} › ${title}`;
  addUse(builder, key, call, { runner, requested: fixturesRequestedBy(call.arguments.at(-1)) });
  // `only` changes what runs in the whole suite, and not just this test.
  if (method.includes('only')) builder.add(EFFECTS, key);
  builder.tie(key, scope.key);
  const scopes: string[] = [];
  for (let outer: Scope | undefined = scope; outer; outer = outer.parent) {
    outer.tests.push(key);
    scopes.unshift(outer.key);
  }
  builder.module.tests.push({ key, titlePath: [...scope.titles, title], scopes, serial: undefined });
}

function addDescribe(builder: ModuleBuilder, scope: Scope, call: CallExpression): void {
  const names = namesOf(call.callee) ?? [];
  const [first] = call.arguments;
  const title = first && !isFunction(first) ? titleOf(first) : '';
  const inner = openScope(builder, scope, title || `#${scope.blocks++}`, title ? [title] : []);
  inner.serial = names.includes('serial');
  addUse(
    builder,
    inner.key,
    { ...call, arguments: call.arguments.slice(0, -1) },
    { runner: names[0] ?? '', requested: [] },
  );
  addBody(builder, inner, call.arguments.at(-1) ?? call);
  closeScope(builder, inner);
}

function addHook(builder: ModuleBuilder, scope: Scope, call: CallExpression): void {
  const [runner = '', ...rest] = namesOf(call.callee) ?? [];
  const [first] = call.arguments;
  const use: FixtureUse = { runner, requested: [] };
  if (rest.at(-1) === 'configure') {
    const entries = entriesOf(first);
    const mode = entries?.find(([name]) => name === 'mode');
    scope.serial ||= !entries || (mode !== undefined && (stringOf(mode[1]) ?? 'serial') === 'serial');
  } else if (rest[0] === 'use') {
    const given = builder.add(`${scope.key} use`, first);
    Object.assign(use, { requested: given.destructuredNames ?? [], values: [...given.refs] });
  } else if (/^(before|after)/.test(rest[0] ?? '')) use.requested = fixturesRequestedBy(call.arguments.at(-1));
  else if (isFunction(first)) use.requested = fixturesRequestedBy(first);

  // A variable that `beforeEach` assigns is fresh for each test, so the hook is kept apart from shared state.
  const key = rest[0] === 'beforeEach' ? `${scope.key} beforeEach` : scope.key;
  if (key !== scope.key) builder.tie(scope.key, key);
  builder.add(key, [runner, ...rest].join('.'), ...call.arguments);
  addUse(builder, scope.key, { ...call, arguments: [] }, use);
}

function addUse(builder: ModuleBuilder, key: string, call: CallExpression, use: FixtureUse): void {
  const unit = builder.add(key, namesOf(call.callee)?.join('.'), ...call.arguments);
  unit.uses ??= [];
  unit.uses.push(use);
}

function openScope(builder: ModuleBuilder, parent: Scope, name: string, titles: string[]): Scope {
  const key = `${parent.key} » ${name}`;
  builder.tie(key, parent.key);
  return { key, parent, titles: [...parent.titles, ...titles], serial: false, tests: [], blocks: 0 };
}

function addBody(builder: ModuleBuilder, scope: Scope, callback: Node): void {
  if (!isFunction(callback) || !callback.body) return;
  builder.add(scope.key, ...callback.params);
  const { body } = callback;
  for (const statement of body.type === 'BlockStatement' ? body.body : [body]) addStatement(builder, scope, statement);
}

function addStatement(builder: ModuleBuilder, scope: Scope, statement: Node): void {
  if (isErased(statement) || addTestStatement(builder, scope, statement)) return;
  builder.add(scope.key, statement);
  for (const { id, init } of statement.type === 'VariableDeclaration' ? statement.declarations : []) {
    for (const name of boundNames(id)) builder.variables.set(name, init ? unwrap(init) : undefined);
    const isConstant = 'kind' in statement && statement.kind === 'const';
    if (isConstant && init && id.type === 'Identifier') builder.addConstant(id.name, init);
  }
  if (statement.type.endsWith('Declaration')) return;
  // The statement may declare tests that are not visible here, or mutate what the whole file shares.
  builder.add(EFFECTS, statement);
  builder.tie(EFFECTS, scope.key);
}

/** The literal parts of a title. ANY_TEXT stands for the rest. */
function titleOf(expression: Node): string {
  const node = unwrap(expression);
  if (node.type === 'BinaryExpression' && node.operator === '+') return titleOf(node.left) + titleOf(node.right);
  if (node.type !== 'TemplateLiteral') return stringOf(node) ?? ANY_TEXT;
  const values = node.expressions.map(titleOf);
  return node.quasis.map(({ value }, index) => `${value.cooked ?? ANY_TEXT}${values[index] ?? ''}`).join('');
}
