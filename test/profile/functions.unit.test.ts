import { describe, expect, test } from 'vitest';
import { outlineOf } from '../../src/profile/functions/outline.js';
import { functionSpans } from '../../src/profile/functions/spans.js';
import { openRecording } from '../../src/profile/lookup/recording.js';
import { sizesOf, writeCalls } from '../../src/profile/storage/calls.js';
import { edit, selectIn, TEST } from '../burn-in/support.js';
import { createProject } from '../support/project.js';
import { PROFILE, profileOf } from './support.js';

const APP = {
  'lib.ts': `import { Base } from './base';
    import { quiet } from './quiet';
    const LIMIT = 1;
    export function one() { return fetch(LIMIT); }
    export const two = (a = 2) => { items.on('click', () => quiet(a)); };
    export function never() { unused(); }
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

async function selectedBy(edits, since = {}) {
  const files = ['base.ts', 'lib.ts', 'main.ts'];
  const functions = files.map((file) => functionSpans(file, APP[file]).map(({ name }) => name));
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
  const project = createProject({ ...APP, ...specs });
  const profile = profileOf(tests, { version: 2, commit: project.git('rev-parse', 'HEAD'), files, functions });
  project.commit({ ...since, [PROFILE]: profile });
  edit(project, edits);
  return (await selectIn(project, { recording: await openRecording(project, project.dir) })).picked;
}

const inLib = (from: string, to: string) => ({ 'lib.ts': [from, to] });
const added = (code: string) => inLib('const LIMIT', `${code} const LIMIT`);

test('what a require takes from a module counts as mentioned', () => {
  expect(outlineOf('a.js', `const { one } = require('./lib');`).scopes.get('').mentions).toContain('#one');
});

describe('a profile by function selects', () => {
  test.each([
    ['a body', ['one'], inLib('fetch(LIMIT)', 'fetch(2)')],
    ['a parameter', ['click', 'two'], inLib('a = 2', 'a = 3')],
    ['a callback', ['click'], inLib('quiet(a)', 'quiet(0)')],
    ['a function that is now async', ['one'], inLib('function one', 'async function one')],
    ['a function that nothing ran', [], inLib('unused()', 'other()')],
    ['an added function', [], added('export function three() { return one(); } const four = () => 4;')],
    ['an added function inside another', [], inLib('items.on', 'function inner() {} items.on')],
    ['an added class and constant', [], added(`export class New { check() {} } const NAMES = ['a'];`)],
    ['an added method', [], inLib('size = 1;', 'size = 1; extra() {}')],
    ['an added method of an object', [], inLib('get() {', 'put() {}, get() {')],
    ['a removed function', [], inLib('export function never() { unused(); }', '')],
    ['a type', [], added('interface A {} export type B = 1; import type { C } from "./noisy";')],
    ['a harmless import', [], added(`import { other } from './quiet'; export const three = () => other();`)],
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
      ['looks'],
      { 'base.ts': ['export', 'export function more() {} export'] },
    ],
    ['a harmless require', [], added(`const path = require('node:path'); const { other } = require('./quiet');`)],
    ['a require that shadows a global', ['one'], added(`const { other: fetch } = require('./quiet');`)],
    ['an import from elsewhere', ['click'], inLib(`'./quiet'`, `'./quiet-too'`)],
  ])('for %s: %j', async (_, picked, edits) => {
    expect(await selectedBy(edits)).toEqual(picked);
  });

  test.each([
    ['a constant', inLib('LIMIT = 1', 'LIMIT = 2')],
    ['a field', inLib('size = 1', 'size = 2')],
    ['a statement', added('run();')],
    ['a decorator of a parameter', inLib('draw()', 'draw(@inject x)')],
    ["a method that a browser's class may call", inLib('draw()', 'connectedCallback() {} draw()')],
    ['a method that the language calls', inLib('size = 1;', 'size = 1; toString() {}')],
    ['an export that is gone, and still imported', inLib('export function one', 'function one')],
    ['an import with an effect', added(`import { noisy } from './noisy'; export const three = () => noisy;`)],
    ['an import of a style sheet', added(`import styles from './a.css'; export const three = () => styles;`)],
    ['an import of what is not there', added(`import { lost } from './quiet'; export const three = () => lost;`)],
    ['a require with an effect', added(`const { noisy } = require('./noisy');`)],
    ['a name that is declared twice', added('const items = 1; function items() {}')],
    ['a syntax error', inLib('unused()', 'unused(')],
    ['a deleted file', { 'lib.ts': null }],
  ])('all that loaded the file, for %s', async (_, edits) => {
    expect(await selectedBy(edits)).toEqual(ALL);
  });

  test('the tests of a function that has been given a way to the edited one since', async () => {
    const since = {
      'main.ts': APP['main.ts'].replace('it.onInit?.()', 'between()').replace('api.get()', 'api.get(1)'),
      'newer.ts': 'export function between() { never(); }',
    };
    expect(await selectedBy(inLib('unused()', 'other()'), since)).toEqual(['hooks']);
  });

  test('as before when the lines have moved since, and all for a function that is newer than it', async () => {
    const since = { 'lib.ts': `\n\nexport function newer() { first(); }\n${APP['lib.ts']}` };
    expect(await selectedBy(inLib('quiet(a)', 'quiet(0)'), since)).toEqual(['click']);
    expect(await selectedBy(inLib('first();', 'second();'), since)).toEqual(ALL);
  });
});
