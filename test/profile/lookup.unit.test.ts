import { describe, expect, test } from 'vitest';
import { functionSpans } from '../../src/profile/functions/spans.js';
import { sizesOf, writeCalls } from '../../src/profile/storage/calls.js';
import { encodeSet } from '../../src/profile/storage/index-set.js';
import { edit, selectAfter, selectIn, TEST } from '../selection/support.js';
import { createProject } from '../support/project.js';
import { PROFILE, profileOf } from './support.js';

const SPEC = 'tests/a.spec.ts';
const APP = {
  'route.ts': `export function GET() { list(); }
    export function DELETE() { drop(); }
    export const runtime = 'edge';
    function never() { unused(); }`,
  'cart.ts': `export class Cart { constructor() { this.items = []; } add() { push(); } clear() { wipe(); } }
    export function check() { verify(); }`,
  'main.ts': `import dynamic from 'next/dynamic'; import { Cart, check } from './cart';
    const cart = new Cart();
    function start(names, user) { names.length; user.label; config.dynamic; Promise.clear(); if (isLate) buy(); }
    function buy() { cart.add(); check(); }
    function empty() { cart.clear(); cart.badge; }`,
  'a.css': '.label { length: 1 }',
  'a.json': '{}',
  'a.html': '<p>A label</p>',
  'a.png': '\0\x01',
};
/** What each test loaded and ran, beside `main.ts`, `cart.ts` and their start-up. */
const RECORDS = {
  gets: ['route.ts', 'GET'],
  deletes: ['route.ts', 'DELETE'],
  buys: ['buy', 'Cart › add', 'check', 'a.css', 'a.json', 'a.html', 'a.png'],
  empties: ['empty', 'Cart › clear'],
};
const testsOf = (bodies: Record<string, string> = {}): string =>
  Object.keys(RECORDS)
    .map((title) => `test('${title}', async () => { ${bodies[title] ?? ''} });`)
    .join('\n');

/** `more` replaces files before the recording, and `since` is committed after it. */
async function select(edits, { more = {}, since = undefined, untraced = 'warn' } = {}) {
  const app = { ...APP, [SPEC]: TEST + testsOf(), ...more };
  const files = Object.keys(APP).sort();
  const functions = files.map((file) => functionSpans(file, app[file])?.map(({ name }) => name) ?? []);
  const tests = Object.entries(RECORDS).map(([title, own]) => {
    const all = [...own, 'main.ts', 'cart.ts', 'start', 'Cart › constructor'];
    const placesIn = (names: string[]): number[] => names.flatMap((name, at) => (all.includes(name) ? at : []));
    const called = new Map([...functions.map(placesIn).entries()].filter(([, places]) => places.length > 0));
    return {
      title,
      spec: SPEC,
      loaded: encodeSet(placesIn(files)),
      ...writeCalls(called, sizesOf({ files, functions })),
    };
  });
  const profileAt = (commit) => profileOf(tests, { version: 2, commit, files, functions });
  const options = { burnIn: { untraced } };
  if (!since) return selectAfter({ ...app, [PROFILE]: profileAt(null) }, edits, options);
  const project = createProject(app);
  edit(project, since);
  project.commit({ [PROFILE]: profileAt(project.git('rev-parse', 'HEAD')) });
  edit(project, edits);
  return selectIn(project, options);
}

const IN_GET = { 'route.ts': ['list()', 'list(1)'] };
const IN_CHECK = { 'cart.ts': ['verify()', 'verify(1)'] };
const ROUTE_TESTS = ['a: deletes', 'a: gets'];

describe('one test of a spec is selected', () => {
  const POOL = `import { Pool } from 'pg';`;
  const everywhere = (code: string) => testsOf({ gets: code, deletes: code, buys: code, empties: code });
  const pickedWith = async (code: string, more = {}) =>
    (await select(IN_GET, { more: { [SPEC]: TEST + code, ...more } })).picked;

  test.each([
    ['a pool', `${POOL} const pool = new Pool(); test.afterAll(() => pool.end()); ${everywhere('pool.query()')}`],
    [
      'a pool that a hook opens',
      `${POOL} let db; test.beforeAll(() => { db = new Pool(); }); ${everywhere('db.query()')}`,
    ],
    ["a helper's pool", `import { query } from './db'; test.beforeEach(() => query()); ${testsOf()}`],
    [
      'a value that a hook sets',
      `let id; test.beforeAll(async ({ request }) => { id = await make(); }); ${everywhere('open(id)')}`,
    ],
    [
      'an object that is new for each test',
      `let cart; test.beforeEach(() => { cart = open(); }); ${everywhere('cart.add(1)')}`,
    ],
    ['a variable that other tests share', `let id; ${testsOf({ buys: 'id = 1', empties: 'open(id)' })}`],
  ])('beside %s', async (_, code) => {
    const db = `${POOL} let pool; export const query = () => (pool ??= new Pool()).query();`;
    expect(await pickedWith(code, { 'tests/db.ts': db })).toEqual(['a: gets']);
  });

  test.each([
    ['a variable', 'let id;', 'id = 1', 'open(id)'],
    ["a package's value", `import { v4 } from 'uuid'; let id;`, 'id = v4()', 'open(id)'],
    ['a list', 'const ids = [];', 'ids.push(1)', 'open(ids)'],
    ["a package's cache", `import LRU from 'lru'; const ids = new LRU();`, 'ids.set(1)', 'ids.get(1)'],
    ['an object of the project', 'class Store {} const it = new Store();', 'it.keep()', 'it.id'],
  ])('with the tests that share %s', async (_, top, gets, deletes) => {
    expect(await pickedWith(top + testsOf({ gets, deletes }))).toEqual(ROUTE_TESTS);
  });

  test.each([
    [
      'a page',
      `let page; test.beforeAll(async ({ browser }) => { page = await browser.newPage(); }); ${everywhere('use(page)')}`,
    ],
    ['a variable of a block', `test.describe(() => { let id; ${testsOf({ gets: 'id = 1', buys: 'open(id)' })} });`],
    ['a serial group', `test.describe.configure({ mode: 'serial' }); ${testsOf()}`],
  ])('with its whole file, where that shares %s', async (_, code) => {
    expect(await pickedWith(code)).toEqual(['a']);
  });
});

test('the reason names the changed function, the top level, or nothing for a file that is not a script', async () => {
  const reasonFor = async (edits) => (await select(edits)).selected[0].why[1];
  expect(await reasonFor({ 'cart.ts': ['push()', 'push(1)'] })).toBe('Cart › add, recorded with no commit');
  expect(await reasonFor({ 'route.ts': ['edge', 'nodejs'] })).toBe('top-level code, recorded with no commit');
  expect(await reasonFor({ 'a.css': 'b {}' })).toBe('recorded with no commit');
});

test.each(['a.css', 'a.json', 'a.html', 'a.png'])(
  'a changed or deleted %s selects the tests that loaded it',
  async (file) => {
    for (const content of ['[0]', null])
      expect(await select({ [file]: content })).toMatchObject({ picked: ['a: buys'], untraced: [] });
  },
);

describe('a framework may read an export', () => {
  const before = (code: string) => ({ 'route.ts': `${code} ${APP['route.ts']}` });

  test.each([
    ['an added constant, whose name other files have too', before(`export const dynamic = 'force-static';`)],
    ['an added handler', before('export function POST() {}')],
    ['an added export of CommonJS', before('exports.config = {};')],
    ['an added re-export', before(`export { check as POST } from './cart';`)],
    ['an added export *', before(`export * from './cart';`)],
    ['a removed constant', { 'route.ts': [`export const runtime = 'edge';`, ''] }],
    ['a handler that is no longer exported', { 'route.ts': ['export function GET', 'function GET'] }],
    ['a directive', before(`'use client';`)],
    ['a directive in a function', { 'route.ts': ['unused()', `'use server'; unused()`] }],
  ])('so all that loaded the file are selected for %s', async (_, edits) => {
    expect(await select(edits)).toMatchObject({ picked: ROUTE_TESTS, untraced: [] });
  });

  test('but one that the app imports is traced by its caller, as is a new file', async () => {
    const imports = `import { sum } from './barrel'; import { Cart`;
    const edits = {
      'cart.ts': `${APP['cart.ts']} export function sum() {}`,
      'barrel.ts': `export * from './cart';`,
      'main.ts': APP['main.ts'].replace('import { Cart', imports).replace('cart.clear()', 'sum()'),
    };
    expect(await select(edits)).toMatchObject({ picked: ['a: empties'], untraced: [] });
  });
});

describe('a file stays untraced', () => {
  test.each([
    ['a function that no test ran', 'route.ts', ['unused()', 'other()'], ['list()', 'list(1)'], 'a: gets'],
    ['a method that no code mentions', 'cart.ts', ['add()', 'onInit() {} add()'], ['push()', 'push(1)'], 'a: buys'],
  ])('for %s, beside an edit that a test ran', async (_, file, untested, tested, picked) => {
    const text = APP[file].replace(...untested).replace(...tested);
    expect(await select({ [file]: text })).toMatchObject({ picked: [picked], untraced: [file] });
  });

  test('for a function that no test ran, beside an import that selects all that loaded the file', async () => {
    const text = `import './a.css'; ${APP['route.ts'].replace('unused()', 'other()')}`;
    expect(await select({ 'route.ts': text })).toMatchObject({ picked: ROUTE_TESTS, untraced: ['route.ts'] });
  });

  test('where it selects only tests that the profile does not have', async () => {
    const more = { [SPEC]: `${TEST} ${testsOf()} test('new', () => {});` };
    const selection = await select({ 'route.ts': ['unused()', 'other()'] }, { more });
    expect(selection).toMatchObject({ picked: ['a: new'], untraced: ['route.ts'] });
  });

  test('but not for a new helper of a function that a test ran', async () => {
    const text = `${APP['route.ts'].replace('list()', 'helper()')} function helper() {}`;
    expect(await select({ 'route.ts': text })).toMatchObject({ picked: ['a: gets'], untraced: [] });
  });
});

describe('an added getter selects', () => {
  const getter = (name: string) => ({ 'cart.ts': ['add()', `get ${name}() { return read(); } add()`] });
  const escaping = (code: string) => ({
    more: { 'main.ts': `${APP['main.ts'].replace('user.label;', code)} show([cart]);` },
  });

  test('the tests that read it from an instance, and not from a list, a style sheet or prose', async () => {
    expect((await select(getter('badge'))).picked).toEqual(['a: empties']);
    expect((await select(getter('label'))).picked).toEqual([]);
    expect((await select(getter('length'), escaping(''))).picked).toEqual([]);
  });

  test('where an instance may be anywhere, those that read it from any object that is not of another kind', async () => {
    expect((await select(getter('label'), escaping('user.label;'))).picked).toEqual(['a']);
    expect((await select(getter('label'), escaping('user.label; user.add(); user.email;'))).picked).toEqual(['a']);
    expect((await select(getter('label'), escaping('user.label; user.email;'))).picked).toEqual([]);
  });
});

describe('as the profile ages, an edit', () => {
  const inStart = (to: string) => ({ since: { 'main.ts': ['if (isLate) buy();', to] } });

  test.each([
    ['another statement', 'log(); if (isLate) buy();'],
    ['a further condition', 'if (isOff) return; if (isLate) buy();'],
  ])('does not spread through a caller that has gained %s', async (_, code) => {
    expect((await select(IN_CHECK, inStart(code))).picked).toEqual(['a: buys']);
  });

  test("does not spread through a call of another object's method", async () => {
    const selection = await select({ 'cart.ts': ['push()', 'push(1)'] }, inStart('if (isLate) buy(); names.add(1);'));
    expect(selection.picked).toEqual(['a: buys']);
  });

  test.each([
    ['a new call', 'if (isLate) buy(); check();'],
    ['another condition', 'if (isEarly) buy();'],
    ['another branch', 'if (isLate) log(); else buy();'],
    ['another argument', 'if (isLate) buy(1);'],
  ])('selects the tests of a caller with %s, and blames the age', async (_, code) => {
    const { picked, selected } = await select({ 'cart.ts': ['verify()', 'verify(1)'] }, inStart(code));
    expect(picked).toEqual(['a']);
    expect(selected[0].why[1]).toMatch(
      /^check \(the profile is 1 commit old, and start may call it now\), recorded at/,
    );
  });

  test('to a newer function, callback or file selects the tests of its callers', async () => {
    const since = {
      'main.ts': `import { tax } from './tax'; ${APP['main.ts'].replace('cart.clear()', 'tax(); fee(); on(() => tip())')}
        function fee() { charge(); }`,
      'tax.ts': 'export function tax() { rate(); }',
    };
    for (const edits of [
      { 'main.ts': ['charge()', 'a()'] },
      { 'main.ts': ['tip()', 'a()'] },
      { 'tax.ts': ['rate()', 'a()'] },
    ])
      expect(await select(edits, { since })).toMatchObject({ picked: ['a: empties'], untraced: [] });
  });

  test('to a file selects the tests of a file that has begun to load it', async () => {
    const since = { 'route.ts': `import './a.css'; ${APP['route.ts']}` };
    expect((await select({ 'a.css': 'b {}' }, { since })).picked).toEqual(['a: buys', ...ROUTE_TESTS]);
  });
});

test("a spec's own use of a file does not account for an edit that no recorded test ran", async () => {
  const more = { [SPEC]: `${TEST} import { GET } from '../route'; ${testsOf({ gets: 'GET();' })}` };
  const edits = { 'route.ts': APP['route.ts'].replace('list()', 'list(1)').replace('unused()', 'unused(1)') };

  expect((await select(edits, { more, untraced: 'all' })).untraced).toEqual(['route.ts']);
  expect((await select({ 'route.ts': ['list()', 'list(1)'] }, { more, untraced: 'all' })).picked).toEqual(['a: gets']);
});
