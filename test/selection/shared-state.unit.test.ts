import { describe, expect, test } from 'vitest';
import { selectAfter, TEST } from './support.js';

const suite = (lib: string, write: string, read: string) => ({
  'lib.ts': lib,
  'tests/a.spec.ts': `${TEST} import { it } from '../lib'; import * as lib from '../lib';
    test('writes', () => { ${write}; 'first'; }); test('reads', () => { ${read}; 'second'; }); test('other', () => {});`,
});
const pickedAfter = async (files, from: string, to: string) =>
  (await selectAfter(files, { 'tests/a.spec.ts': [from, to] })).picked;

describe.each([
  ['a variable', 'let id; export const it = (v) => { id = v; }; export const get = () => id;', 'it(1)', 'lib.get()'],
  ['an object', 'export const it = { id: 0 };', 'it.id = 1', 'it.id'],
  ['an object under another name', 'export const it = { id: 0 };', 'const same = it; same.id = 1', 'it.id'],
  [
    'an object that a helper fills',
    'export const it = { a: { id: 0 } }, fill = (to) => { to.id = 1; };',
    'lib.fill(it.a)',
    'it.a.id',
  ],
  ['a list', 'export const it = [];', 'remember(it)', 'it.length'],
  ['a singleton', 'class Store {} export const it = new Store();', 'it.keep(1)', 'it.id'],
  ['a static member', 'export class it { static id; static keep(v) { this.id = v; } }', 'it.keep(1)', 'it.id'],
  ['a closure', 'export const it = counter();', 'it()', 'it()'],
  ['a CommonJS export', 'exports.it = 0;', 'lib.it = 1', 'lib.it'],
])('tests that share %s', (_, lib, write, read) => {
  test('run together, whichever is edited, and when the write is removed', async () => {
    const files = suite(lib, write, read);
    const both = ['a: reads', 'a: writes'];
    expect(await pickedAfter(files, 'second', 'edited')).toEqual(both);
    expect(await pickedAfter(files, 'first', 'edited')).toEqual(both);
    expect(await pickedAfter(files, write, '0')).toEqual(both);
  });
});

test.each([
  ['process.env', '', `process.env.ID = '1'`],
  ['process.env, in a helper', 'export const it = () => { const { env } = process; env.ID = 1; };', 'it()'],
  ['globalThis', '', 'globalThis.id = 1'],
])('a test that writes to %s keeps its whole file together', async (_, lib, write) => {
  expect(await pickedAfter(suite(lib, write, ''), 'second', 'edited')).toEqual(['a']);
});

test.each([
  ['a constant table', `export const it = { name: 'a' };`, 'page.fill(it.name)'],
  ['a class', `export class it { static readonly URL = '/a'; open() { this.isOpen = true; } }`, 'new it().open()'],
  ['settings that are only read', 'export const it = load();', 'it.name'],
])('tests that only share %s do not', async (_, lib, use) => {
  expect(await pickedAfter(suite(lib, use, use), 'second', 'edited')).toEqual(['a: reads']);
});

test("tests that share a worker's fixture run together if one alters it", async () => {
  const files = (use: string) => ({
    'lib.ts': `${TEST} export const it = test.extend({ kept: [({}, use) => use({}), { scope: 'worker' }] });`,
    'tests/a.spec.ts': `import { it } from '../lib';
      it('first', ({ kept }) => { ${use}; }); it('reads', ({ kept }) => 'second'); it('other', () => {});`,
  });
  expect(await pickedAfter(files('kept.id = 1'), 'second', 'edited')).toEqual(['a: first', 'a: reads']);
  expect(await pickedAfter(files('kept.id'), 'second', 'edited')).toEqual(['a: reads']);
});
