import { describe, expect, test } from 'vitest';
import { functionSpans } from '../../src/profile/functions/spans.js';
import { sizesOf, writeCalls } from '../../src/profile/storage/calls.js';
import { edit, selectAfter, selectIn, TEST } from '../selection/support.js';
import { createProject } from '../support/project.js';
import { PROFILE, profileOf } from './support.js';

const APP = {
  'lib.ts': `import { Base } from './base';
    import { quiet } from './quiet';
    const LIMIT = 1;
    export function one() { return fetch(LIMIT); }
    export const two = (a = 2) => { items.on('click', () => quiet(a)); };
    function never() { unused(); }
    export class Own extends Base { size = 1; }
    export class Element extends HTMLElement { draw() { paint(); } }
    export const api = { get() { load(); } };
    export const table = { first() { load(); } };`,
  'base.ts': 'export class Base { save() { this.check(); } check() { verify(); } }',
  'main.ts': `import { api, one, Own, table, two } from './lib';
    function calls() { api.get(); } function dispatches(name) { table[name]?.(); } function hooks(it) { it.onInit?.(); }
    import * as base from './base'; function looksUp(name) { base[name]?.(); }
    start(one, two, Own);`,
  'quiet.ts': 'export const quiet = () => 1; export const other = () => 2;',
  'quiet-too.ts': 'export const quiet = () => 3;',
  'noisy.ts': 'export const noisy = patch();',
  'a.css': 'a {}',
};
/** Each test loads every file, and runs these functions. */
const RAN = {
  one: ['one'],
  two: ['two'],
  click: ['two', 'two › on(click)'],
  saves: ['Base › save', 'Base › check'],
  calls: ['calls', 'api › get'],
  dispatches: ['dispatches'],
  hooks: ['hooks'],
  looks: ['looksUp'],
};
const ALL = Object.keys(RAN).sort();

/** What some edits select. `app` replaces files before the recording, and `since` is committed after it. */
async function selectedBy(edits, { app: more = {}, since = undefined } = {}) {
  const app = { ...APP, ...more };
  const files = ['base.ts', 'lib.ts', 'main.ts'];
  const functions = files.map((file) => functionSpans(file, app[file]).map(({ name }) => name));
  const tests = Object.entries(RAN).map(([title, ran]) => {
    const places = functions.map((names, file) => [file, names.flatMap((name, at) => (ran.includes(name) ? at : []))]);
    const called = new Map(places.filter(([, some]) => some.length > 0));
    return {
      title,
      spec: `tests/${title}.spec.ts`,
      loaded: '0-2',
      ...writeCalls(called, sizesOf({ files, functions })),
    };
  });
  const specs = Object.fromEntries(tests.map(({ spec, title }) => [spec, `${TEST} test('${title}', () => {});`]));
  const profileAt = (commit) => profileOf(tests, { version: 2, commit, files, functions });
  if (!since) return (await selectAfter({ ...app, ...specs, [PROFILE]: profileAt(null) }, edits)).picked;

  const project = createProject({ ...app, ...specs });
  project.commit({ ...since, [PROFILE]: profileAt(project.git('rev-parse', 'HEAD')) });
  edit(project, edits);
  return (await selectIn(project)).picked;
}

const inLib = (from: string, to: string) => ({ 'lib.ts': [from, to] });
const added = (code: string) => inLib('const LIMIT', `${code} const LIMIT`);

describe('a profile by function selects', () => {
  test.each([
    ['a body', ['one'], inLib('fetch(LIMIT)', 'fetch(2)')],
    ['a parameter', ['click', 'two'], inLib('a = 2', 'a = 3')],
    ['a callback', ['click'], inLib('quiet(a)', 'quiet(0)')],
    ['a function that is now async', ['one'], inLib('function one', 'async function one')],
    ['a function that nothing ran', [], inLib('unused()', 'other()')],
    ['an added function', [], added('function three() { return one(); } const four = () => 4;')],
    ['an added function inside another', [], inLib('items.on', 'function inner() {} items.on')],
    ['an added class and constant', [], added(`class New { check() {} } const NAMES = ['a'];`)],
    ['an added method', [], inLib('size = 1;', 'size = 1; extra() {}')],
    ['an added method of an object', [], inLib('get() {', 'put() {}, get() {')],
    ['a removed function', [], inLib('function never() { unused(); }', '')],
    ['a type', [], added('interface A {} export type B = 1; import type { C } from "./noisy";')],
    ['a harmless import', [], added(`import { other } from './quiet'; const three = () => other();`)],
    [
      'an added function and its new caller',
      ['calls'],
      {
        ...added('export function three() {}'),
        'main.ts': APP['main.ts'].replace('one,', 'one, three,').replace('api.get()', 'three()'),
      },
    ],
    ['a function that shadows a global', ['one'], added('function fetch() {}')],
    ['a method that overrides', ['saves'], inLib('size = 1;', 'size = 1; check() {}')],
    ['a method that is asked for', ['hooks'], inLib('size = 1;', 'size = 1; onInit() {}')],
    ['an entry of a table', ['dispatches'], inLib('first() {', 'second() {}, first() {')],
    [
      'an export of a module that is used whole',
      ['calls', 'looks'],
      { 'base.ts': ['export', 'export function more() {} export'], 'main.ts': ['api.get()', 'base.more()'] },
    ],
    ['a harmless require', [], added(`const path = require('node:path'); const { other } = require('./quiet');`)],
    ['a require that shadows a global', ['one'], added(`const { other: fetch } = require('./quiet');`)],
    ['an added variable inside a function', [], inLib('items.on', 'let unread = 1; items.on')],
    ['an added variable that shadows an import', ['click'], inLib('items.on', 'let quiet; items.on')],
    [
      'an added require inside a function',
      ['one'],
      inLib('return fetch', `const all = require('./noisy'); return fetch`),
    ],
    ['a removed method of a class that extends a browser class', [], inLib('draw() { paint(); }', '')],
    ['a reordering of imports', [], { 'main.ts': ['api, one', 'one, api'] }],
    ['an import from elsewhere', ['click'], inLib(`'./quiet'`, `'./quiet-too'`)],
  ])('for %s: %j', async (_, picked, edits) => {
    expect(await selectedBy(edits)).toEqual(picked);
  });

  test.each([
    ['a constant', inLib('LIMIT = 1', 'LIMIT = 2')],
    ['a field', inLib('size = 1', 'size = 2')],
    ['a default export', added('export default function main() {}')],
    ['a class whose superclass is evaluated', added('class Late extends Missing {}')],
    ['a constant that is computed', added(`const HOME = new URL('no url');`)],
    ['a statement', added('run();')],
    ['a decorator of a parameter', inLib('draw()', 'draw(@inject x)')],
    ["a method that a browser's class may call", inLib('draw()', 'connectedCallback() {} draw()')],
    ['a method that the language calls', inLib('size = 1;', 'size = 1; toString() {}')],
    ['an export that is gone, and still imported', inLib('export function one', 'function one')],
    ['an import with an effect', added(`import { noisy } from './noisy'; const three = () => noisy;`)],
    ['an import of a style sheet', added(`import styles from './a.css'; const three = () => styles;`)],
    ['an import of what is not there', added(`import { lost } from './quiet'; const three = () => lost;`)],
    ['a require with an effect', added(`const { noisy } = require('./noisy');`)],
    ['a name that is declared twice', added('const items = 1; function items() {}')],
    ['a syntax error', inLib('unused()', 'unused(')],
    ['a deleted file', { 'lib.ts': null }],
  ])('all that loaded the file, for %s', async (_, edits) => {
    expect(await selectedBy(edits)).toEqual(ALL);
  });

  test.each([
    [
      'an export that is gone, and still required',
      { 'main.ts': `const { one } = require('./lib');` },
      inLib('export function one', 'function one'),
    ],
    [
      'a require that moves past a statement',
      { 'lib.ts': `prepare(); require('./noisy');` },
      { 'lib.ts': `require('./noisy'); prepare();` },
    ],
    [
      'an assignment that replaces the exports',
      { 'lib.ts': 'exports.a = () => a();' },
      { 'lib.ts': 'exports.a = () => a(); module.exports = { b() {} };' },
    ],
    [
      "a method added to a framework's options",
      { 'lib.ts': 'export default { data() {} };' },
      inLib('data()', 'mounted() {}, data()'),
    ],
  ])('all that loaded the file, for %s', async (_, app, edits) => {
    expect(await selectedBy(edits, { app })).toEqual(ALL);
  });

  test.each([
    ['on an element of an array', 'items[0].onInit?.();'],
    ['by a string', `const name = 'onInit'; it[name]?.();`],
    ['by destructuring', 'const { onInit } = it; onInit?.();'],
  ])('the tests that ask for an added method %s', async (_, code) => {
    const app = { 'main.ts': APP['main.ts'].replace('it.onInit?.();', code) };
    expect(await selectedBy(inLib('size = 1;', 'size = 1; onInit() {}'), { app })).toEqual(['hooks']);
  });

  test("a script's new function is a global for other files, and what it requires is not", async () => {
    const app = { 'lib.ts': 'function one() {}' };
    expect(await selectedBy(inLib('function', 'function verify() {} function'), { app })).toEqual(['saves']);
    expect(await selectedBy(inLib('function', `const verify = require('node:fs'); function`), { app })).toEqual([]);
  });

  test('the tests of a function that has been given a way to the edited one since', async () => {
    const since = {
      'main.ts': APP['main.ts'].replace('it.onInit?.()', 'between()').replace('api.get()', 'api.get(1)'),
      'newer.ts': 'export function between() { never(); }',
    };
    expect(await selectedBy(inLib('unused()', 'other()'), { since })).toEqual(['hooks']);
  });

  test('as before when the lines have moved since, and all for a new export that no code imports', async () => {
    const since = { 'lib.ts': `\n\nexport function newer() { first(); }\n${APP['lib.ts']}` };
    expect(await selectedBy(inLib('quiet(a)', 'quiet(0)'), { since })).toEqual(['click']);
    expect(await selectedBy(inLib('first();', 'second();'), { since })).toEqual(ALL);
  });
});
