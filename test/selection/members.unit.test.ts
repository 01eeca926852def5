import { describe, expect, test } from 'vitest';
import { selectAfter, spec, TEST } from './support.js';

const EDIT = ['return 1', 'return 10'];
const CLASS = 'export class P { one() { return 1; } two() { return 2; } }';
const OBJECT = 'export const P = { one() { return 1; }, two: 2 };';
const uses = (body: string) => spec(`import * as lib from '../lib'; import { P } from '../lib';`, body);

/** Which of two specs an edit to `lib` selects. */
async function pick(lib: string, one: string, two: string, edit = EDIT, more = {}) {
  const files = { 'lib.ts': lib, 'tests/one.spec.ts': uses(one), 'tests/two.spec.ts': uses(two), ...more };
  return (await selectAfter(files, { 'lib.ts': edit })).picked;
}

test('a field that moves past an initialiser that reads it selects the users of that field', async () => {
  const lib = 'export class P { one = 1; two = this.one + 1; }';
  const moved = ['one = 1; two = this.one + 1;', 'two = this.one + 1; one = 1;'];
  expect(await pick(lib, 'new P().two', '', moved)).toEqual(['one']);
});

describe('an edit selects only the users of', () => {
  test.each([
    ['a method', CLASS, 'new P().one()', 'new P().two()'],
    ['a method of a variable', CLASS, 'let p; p = new P(); await p?.one()', 'const p = new lib.P(); if (p) p.two()'],
    ['a method that is taken apart', CLASS, 'const { one: f } = new P(); f()', 'const { two } = new P(); two()'],
    ['a method, and not of its namesake', CLASS, `new P()['one']()`, 'new P().two(); other.one()'],
    ['a static method', 'export class P { static one() { return 1; } static two() {} }', 'P.one()', 'P.two()'],
    [
      'a locator with another in it',
      `export class P { constructor(page) { this.one = page.locator('return 1', { has: page.getByText('a') }); this.two = page.locator('b'); } }`,
      'new P().one',
      'new P().two',
    ],
    ['a getter', 'export class P { get one() { return 1; } two() {} }', 'new P().one', 'new P().two()'],
    ['a field', 'export class P { one = () => { return 1; }; two() {} }', 'new P().one()', 'new P().two()'],
    [
      'a private method',
      'export class P { #a() { return 1; } one() { this.#a(); } two() {} }',
      'new P().one()',
      'new P().two()',
    ],
    [
      'a helper of one method',
      'function f() { return 1; } export class P { one() { f(); } two() {} }',
      'new P().one()',
      'new P().two()',
    ],
    [
      'an inherited method',
      'class B { one() { return 1; } } export class P extends B { two() {} }',
      'new P().one()',
      'new P().two()',
    ],
    [
      'a method called by super',
      'class B { a() { return 1; } } export class P extends B { one() { super.a(); } }',
      'new P().one()',
      'new P()',
    ],
    [
      'a hook that the base calls',
      'class B { one() { this.a(); } } export class P extends B { a() { return 1; } }',
      'new P().one()',
      'new P()',
    ],
    [
      'a chained method',
      'export class P { go() { return this; } one() { return 1; } }',
      'new P().go().one()',
      'new P().go()',
    ],
    [
      'a method of a part',
      'class Q { one() { return 1; } two() {} } export class P { q = new Q(); }',
      'new P().q.one()',
      'new P().q.two()',
    ],
    [
      'a method of what is returned',
      `${CLASS} export const make = async () => new P();`,
      '(await lib.make()).one()',
      '(await lib.make()).two()',
    ],
    [
      'a method of a singleton',
      'class Q { one() { return 1; } two() {} } export const P = new Q();',
      'P.one()',
      'P.two()',
    ],
    [
      'a step',
      `const step = (f) => function () { return log(this.constructor.name, () => f.call(this)); };
      export class P { @step one() { return 1; } @step two() {} }`,
      'new P().one()',
      'new P().two()',
    ],
    [
      'a method that a helper calls',
      `class Q { one() { return 1; } two() {} } const first = (_, { one }) => one(); function second(it) { it.two(); }
      export const P = { a: () => first(0, new Q()), b: () => second(new Q()) };`,
      'P.a()',
      'P.b()',
    ],
    [
      'a method of what a constructor is given',
      `class Q { one() { return 1; } two() {} } class B { constructor(readonly given) {} } class C extends B {}
      class D extends C { constructor(q) { super(q); } } export const P = () => new D(new Q());`,
      'P().given.one()',
      'P().given.two()',
    ],
    [
      'its text',
      'export class P { toString() { return 1; } one() { return `${this}`; } two() {} }',
      'new P().one()',
      'new P().two()',
    ],
    ['a property', OBJECT, 'P.one()', 'use(P.two)'],
    [
      'a property of a frozen object',
      'export const P = Object.freeze({ one() { return 1; }, two: 2 } as const);',
      'P.one()',
      'P.two',
    ],
    [
      'a nested property',
      'export const P = { a: { one() { return 1; }, two: 2 }, b: {} };',
      'use(P.a)',
      'use(P.a.two, P.b)',
    ],
    [
      'a property that `this` leads to',
      'export const P = { a() { return 1; }, one() { this.a(); }, two: 2 };',
      'P.one()',
      'P.two',
    ],
    ['a member of an enum', `export enum P { One = 'return 1', Two = 'two' }`, 'use(P.One)', 'use(P.Two)'],
    [
      'a locator',
      `export class P { one; constructor(page) { this.one = page.getByText('return 1').first(); this.two = page.locator('b'); } }`,
      'new P().one',
      'new P().two',
    ],
  ])('%s', async (_, lib, one, two) => {
    expect(await pick(lib, one, two)).toEqual(['one']);
  });

  test.each([
    ['an added method', ['two()', 'three() {} two()'], 'new P().three?.()'],
    ['a removed method', ['one() { return 1; }', ''], 'new P().one()'],
    ['the order of the members', [/one.*2; \}/.exec(CLASS)[0], 'two() { return 2; } one() { return 1; }'], 'list(P)'],
  ])('%s', async (_, edit, one) => {
    expect(await pick(CLASS, one, 'new P().two()', edit)).toEqual(['one']);
  });

  test('an added override', async () => {
    const lib = 'class B { a() {} one() { this.a(); } } export class P extends B { two() {} }';
    expect(await pick(lib, 'new P().one()', 'new P().two()', ['two()', 'a() {} two()'])).toEqual(['one']);
  });

  test.each([
    ['a default export', `export default class { one() { return 1; } two() {} }`, `import P from '../lib';`],
    [
      'a renamed export',
      `class Q { one() { return 1; } two() {} } export { Q as R };`,
      `import { R as P } from '../lib';`,
    ],
    ['CommonJS', `module.exports = class { one() { return 1; } two() {} };`, `const P = require('../lib');`],
  ])('a method behind %s', async (_, lib, head) => {
    const specs = Object.fromEntries(
      ['one', 'two'].map((name) => [`tests/${name}.spec.ts`, spec(head, `new P().${name}()`)]),
    );
    expect(await pick(lib, '', '', EDIT, specs)).toEqual(['one']);
  });

  test.each([
    ['a page object', CLASS, 'p: async ({}, use) => { const made = new P(); await use(made); }'],
    ['a constant option', OBJECT, 'p: [P, { option: true }]'],
    ['a set of page objects', CLASS, 'all: ({}, use) => use({ first: new P() }), p: ({ all }, use) => use(all.first)'],
  ])('a member of %s, through fixtures', async (_, lib, fixtures) => {
    const files = {
      'lib.ts': lib,
      'fixtures.ts': `import { test as base } from '@playwright/test'; import { P } from './lib';
        export const test = base.extend({ ${fixtures} });`,
      'tests/a.spec.ts': `import { test } from '../fixtures';
        test('one', ({ p: mine }) => { mine.one(); });
        test('two', ({ p }) => { p.two; });
        test.describe('hooked', () => { test.beforeEach(({ p }) => p.one()); test('inside', () => {}); });`,
    };
    const { picked, selected } = await selectAfter(files, { 'lib.ts': EDIT });
    expect(picked).toEqual(['a: hooked › inside', 'a: one']);
    expect(selected[0].why).toEqual(['lib.ts', 'fixtures.ts', 'tests/a.spec.ts']);
  });
});

describe('the whole object counts', () => {
  test.each([
    ['for computed access', CLASS, 'new P()[name]()'],
    ['for a spread', OBJECT, 'const all = { ...P }'],
    ['for a rest', OBJECT, 'const { two, ...rest } = P'],
    ['for a loop', OBJECT, 'for (const key in P);'],
    ['for an argument', CLASS, 'const p = new P(); run(p)'],
    [
      'for a helper that looks into it',
      `${CLASS} const f = (it) => it[name](); export const go = () => f(new P());`,
      'lib.go()',
    ],
    [
      'for a rest parameter',
      `${CLASS} const f = (...all) => all[1].one(); export const go = () => f(0, new P());`,
      'lib.go()',
    ],
    [
      'for `arguments`',
      `${CLASS} function f() { arguments[0].one(); } export const go = () => f(new P());`,
      'lib.go()',
    ],
    [
      'for a parameter that hides a helper',
      `${CLASS} const f = () => {}; export const go = (f) => f(new P());`,
      'lib.go(run)',
    ],
    ['where its source is read', CLASS, 'P.toString()'],
    ['in an array', CLASS, '[new P()]'],
    ['in a template', OBJECT, 'const text = `${P}`'],
    ['in a promise', `${CLASS} export const make = async () => new P();`, 'lib.make().then(run)'],
    ['where its prototype is read', CLASS, 'P.prototype'],
    ['where it is stored in another', CLASS, 'globalThis.p = new P()'],
    ['where what holds it escapes', CLASS, 'const all = { p: new P() }; run(all)'],
    [
      'where the object that made it escapes',
      `${CLASS} export class Q { constructor() { this.p = new P(); } }`,
      'run(new lib.Q())',
    ],
    ['where a callback gives it back', CLASS, 'run(() => new P())'],
    ['where `this` escapes', 'export class P { one() { return 1; } two() { run(this); } }', 'new P().two()'],
    [
      'where its base looks into it',
      'class B { two() { this[name](); } } export class P extends B { one() { return 1; } }',
      'new P().two()',
    ],
    [
      'where a plain function looks into it',
      'function two() { this[name](); } export const P = { two, one() { return 1; } };',
      'P.two()',
    ],
    [
      "under a package's class",
      `import { Writable } from 'node:stream'; export class P extends Writable { _write() { return 1; } }`,
      'new P()',
    ],
    ['under a mixin', 'export class P extends mix(Object) { one() { return 1; } }', 'new P()'],
    ['for what `await` calls', 'export class P { then() { return 1; } }', 'await new P()'],
    ['for a constructor', 'export class P { constructor() { this.one(); } one() { return 1; } }', 'new P()'],
    ['for a field that runs code', 'const f = () => { return 1; }; export class P { one = f(); }', 'new P()'],
    ['for a decorator that may call', 'const auto = (f) => f; export class P { @auto one() { return 1; } }', 'new P()'],
    ['for a computed member', 'export class P { [Symbol.iterator]() { return 1; } }', 'new P()'],
  ])('%s', async (_, lib, one) => {
    expect(await pick(lib, one, '', EDIT, { 'tests/two.spec.ts': spec() })).toEqual(['one']);
  });

  test.each([
    ['the first locator of its kind', [`page.locator('a');`, `page.locator('a'); this.b = this.frame.locator('b');`]],
    [
      'a locator that comes before its page',
      ['this.page = page;', `this.c = this.page.locator('c'); this.page = page;`],
    ],
  ])('for %s, which may throw', async (_, edit) => {
    const lib = `export class P { constructor(page) { this.page = page; this.a = this.page.locator('a'); } }`;
    expect(await pick(lib, 'new P()', 'new P()', edit)).toEqual(['one', 'two']);
  });

  test('where Playwright is handed it', async () => {
    const files = {
      'lib.ts': 'export const P = { width: 1, height: 2 };',
      'tests/a.spec.ts': `import { test as base } from '@playwright/test'; import { P } from '../lib';
        const test = base.extend({ viewport: P }); test('t', () => {});`,
    };
    expect((await selectAfter(files, { 'lib.ts': ['1', '3'] })).picked).toEqual(['a']);
  });
});

test('a test that uses what another has left behind is selected with it', async () => {
  const files = {
    'lib.ts': `${CLASS} export class Store { static p; static fill() { this.p = new P(); } }`,
    'tests/a.spec.ts': `${TEST} import { Store } from '../lib';
      test('fills', () => Store.fill()); test('uses', () => { Store.p.one(); }); test('apart', () => {});`,
  };
  expect((await selectAfter(files, { 'lib.ts': EDIT })).picked).toEqual(['a: fills', 'a: uses']);
});

test('a method that no test uses leaves its file untraced', async () => {
  const files = { 'lib.ts': CLASS, 'tests/two.spec.ts': uses('new P().two()') };
  expect(await selectAfter(files, { 'lib.ts': EDIT })).toMatchObject({ picked: [], untraced: ['lib.ts'] });
});

test.each([
  ['page.evaluate(() => { globalThis.n = 1; })', ['one']],
  ['page.addInitScript(() => { const g = globalThis; g.n = 1; })', ['one']],
  ['page.evaluate(() => {}, (globalThis.n = 1))', ['one', 'two']],
  ['own.evaluate(() => { count++; })', ['one', 'two']],
])('%s selects %j, as it alters the page or the worker', async (code, picked) => {
  const lib = `let count = 0; export class P { one() { ${code}; return 1; } two() {} }`;
  expect(await pick(lib, 'new P().one()', 'new P().two()')).toEqual(picked);
});

test.each([
  [
    '`new.target`',
    'class B { constructor() { new.target.one(); } } export class P extends B { static one() { return 1; } }',
    'new P()',
  ],
  ['a generator', `${CLASS} export function* made() { return new P(); }`, 'lib.made().next().value.one()'],
])('a member that is reached through %s is not missed', async (_, lib, one) => {
  expect(await pick(lib, one, '')).toContain('one');
});
