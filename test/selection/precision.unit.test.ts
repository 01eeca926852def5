import { describe, expect, test } from 'vitest';
import { selectAfter, spec, TEST } from './support.js';

const TWO = `export function one() { return 1; }\nexport function two() { return 2; }\n`;
const calls = (name: string, from = '../lib') => spec(`import { ${name} } from '${from}';`, `${name}();`);
const pair = { 'tests/one.spec.ts': calls('one'), 'tests/two.spec.ts': calls('two') };
const ONE = ['return 1', 'return 10'];
const notes = ({ selected }) => selected.flatMap(({ why }) => why).join('\n');

test('a require that moves past a statement selects all importers of the file', async () => {
  const lib = (first: string, second: string) => ({ 'lib.ts': `${first}; ${second}; ${TWO}` });
  const [prepare, load] = [`process.env.MODE = 'test'`, `require('./setup')`];
  const files = { ...pair, ...lib(prepare, load), 'setup.ts': 'start(process.env.MODE);' };
  expect((await selectAfter(files, lib(load, prepare))).picked).toEqual(['one', 'two']);
});

describe('exports', () => {
  test.each([
    ['functions', TWO],
    ['constants in one statement', 'export const one = () => { return 1 }, two = () => 2;'],
    ['renames', 'function a() { return 1 } const b = () => 2; export { a as one, b as two };'],
    [
      'a private helper',
      'const inner = () => { return 1 }; export const one = () => inner(); export const two = () => 2;',
    ],
    ['a base class', 'class Base { constructor() { return 1 } } export class one extends Base {} export class two {}'],
    [
      'decorated methods',
      'const step = (m) => m; class A { @step m() { return 1 } } export const one = () => new A().m(), two = 2;',
    ],
    ['exports.name', 'exports.one = () => { return 1 }; exports.two = () => 2;'],
    ['module.exports', 'function one() { return 1 } module.exports = { one, two() {} };'],
  ])("of %s select their own users, and not their neighbours'", async (_, lib) => {
    expect((await selectAfter({ ...pair, 'lib.ts': lib }, { 'lib.ts': ONE })).picked).toEqual(['one']);
  });

  test('are followed through barrels, defaults and the members of a namespace', async () => {
    const files = {
      'both.ts': `${TWO} export default one;`,
      'inner.ts': `export * from './both'; export * as all from './both'; export { default as first } from './both';`,
      'lib.ts': `export * from '@playwright/test'; export * from './inner';`,
      ...pair,
      'tests/default.spec.ts': calls('first'),
      'tests/member-one.spec.ts': spec(`import { all } from '../lib';`, 'all.one();'),
      'tests/member-two.spec.ts': spec(`import * as lib from '../lib';`, 'lib.two();'),
    };
    const { picked, selected } = await selectAfter(files, { 'both.ts': ONE });
    expect(picked).toEqual(['default', 'member-one', 'one']);
    expect(selected[2].why).toEqual(['both.ts', 'inner.ts', 'lib.ts', 'tests/one.spec.ts']);
  });

  test.each([
    ['a removed export', { 'a.ts': ['export function one', 'function one'] }, ['one']],
    ['an export that now comes from elsewhere', { 'lib.ts': `export * from './a'; export const one = 3;` }, ['one']],
    [
      'a new module in the barrel',
      { 'b.ts': 'export const b = 1;', 'lib.ts': `export * from './a'; export * from './b';` },
      [],
    ],
    ['a removed export *', { 'lib.ts': 'export const other = 1;' }, ['one', 'two']],
    [
      'a new import of what is not there',
      { 'a.ts': `import { x } from './x'; export const y = () => x; ${TWO}` },
      ['one', 'two'],
    ],
  ])('%s selects those that it concerns', async (_, edits, picked) => {
    expect((await selectAfter({ ...pair, 'a.ts': TWO, 'lib.ts': `export * from './a';` }, edits)).picked).toEqual(
      picked,
    );
  });

  test.each([
    'function two() { return this.one(); } function one() { return 1 } module.exports = { one, two };',
    'const two = function () { return this.one(); }; exports.two = two; exports.one = () => { return 1 };',
  ])('reach each other through `this` in %s', async (lib) => {
    expect((await selectAfter({ ...pair, 'lib.js': lib }, { 'lib.js': ONE })).picked).toEqual(['one', 'two']);
  });

  test.each([
    ['extends', `import { two } from './lib'; export class More extends two {}`, ['one', 'two']],
    ['requires', `const { two } = require('./lib'); exports.More = () => two();`, ['one', 'two']],
    ['only calls', `import { two } from './lib'; export const More = () => two();`, []],
  ])('in a new cycle with a module that %s them select %j', async (_, more, picked) => {
    const edits = { 'lib.ts': `import { More } from './more'; export const three = () => More; ${TWO}` };
    expect((await selectAfter({ ...pair, 'lib.ts': TWO, 'more.ts': more }, edits)).picked).toEqual(picked);
  });

  test('JSON selects those that use it, or all that load it once it is damaged', async () => {
    const files = {
      ...pair,
      'a.json': '[1]',
      'lib.ts': `import a from './a.json'; export const one = () => a, two = 2;`,
    };
    expect((await selectAfter(files, { 'a.json': '[2]' })).picked).toEqual(['one']);
    expect((await selectAfter(files, { 'a.json': '[2' })).picked).toEqual(['one', 'two']);
  });

  test('a function that no spec uses leaves its file untraced', async () => {
    const files = { 'lib.ts': TWO, 'tests/two.spec.ts': calls('two') };
    expect(await selectAfter(files, { 'lib.ts': ONE })).toMatchObject({ picked: [], untraced: ['lib.ts'] });
  });

  test('precision "file" selects every importer, whole', async () => {
    const { picked } = await selectAfter(
      { ...pair, 'lib.ts': TWO },
      { 'lib.ts': ONE },
      { burnIn: { precision: 'file' } },
    );
    expect(picked).toEqual(['one', 'two']);
  });
});

describe('when in doubt, the whole file counts, and why says so:', () => {
  test.each([
    ['a top-level side effect', `${TWO} setUp(() => { return 1 });`.replace('return 1', 'return 0')],
    ['a top-level side effect', `${TWO} export const made = one();`],
    [
      'a top-level side effect',
      'const step = () => { return 1 }; export class one { @step m() {} } export class two {}',
    ],
    ['a top-level side effect', 'const o = { get a() { return 1 } }; export const one = o.a, two = 2;'],
    ['a top-level side effect', 'const o = { extend() { return 1 } }; export const one = o.extend({}), two = 2;'],
    ['shared mutable state', 'let n; export function one() { n = 2; return 1 } export const two = () => n;'],
    [
      'shared mutable state',
      'const m = new Map(); export function one() { fill(m); return 1 } export const two = () => m.size;',
    ],
    [
      'shared mutable state',
      'const s = { n: 0 }; export function one() { const t = s; t.n++; return 1 } export const two = () => s.n;',
    ],
    ['shared mutable state', 'export function one() { process.env.A = "a"; return 1 } export const two = () => 2;'],
    [
      'shared mutable state',
      'class S { static n = 0 } export function one() { S.n++; return 1 } export const two = () => S.n;',
    ],
    ['code built from a string', 'export function one() { return 1 } export const two = () => eval("one()");'],
  ])('%s in %s', async (note, lib) => {
    const result = await selectAfter({ ...pair, 'lib.ts': lib }, { 'lib.ts': ONE });
    expect(result.picked).toEqual(['one', 'two']);
    expect(notes(result)).toContain(`file-level: ${note} in lib.ts`);
  });

  test.each([
    ['a namespace used as a value', spec(`import * as lib from '../lib';`, 'lib[name]();')],
    ['a computed import', spec('', 'require(name);')],
    ['a computed import', spec('', 'await import(`../${name}.ts`);')],
  ])('%s', async (note, source) => {
    const { selected } = await selectAfter({ 'lib.ts': TWO, 'tests/a.spec.ts': source }, { 'lib.ts': ONE });
    expect(selected[0].why).toEqual(['lib.ts', `file-level: ${note} in tests/a.spec.ts`, 'tests/a.spec.ts']);
  });

  test.each(['const a = 1; const a = 2;', '/(/;'])(
    'a syntax error in a function that nothing calls: %s',
    async (code) => {
      const files = { ...pair, 'lib.ts': `${TWO} export function three() { return 3; }` };
      expect((await selectAfter(files, { 'lib.ts': ['return 3;', code] })).picked).toEqual(['one', 'two']);
    },
  );

  test('a new import of a module with a side effect', async () => {
    const files = { ...pair, 'lib.ts': TWO, 'noisy.ts': 'export const x = 1; patchEverything();' };
    const result = await selectAfter(files, {
      'lib.ts': `import { x } from './noisy'; export const y = () => x; ${TWO}`,
    });
    expect(result.picked).toEqual(['one', 'two']);
  });

  test("a writer of another file's state selects its readers", async () => {
    const files = {
      'state.ts': 'export const state = { n: 0 };',
      'lib.ts': `import { state } from './state'; export function one() { state.n = 1; return 1 }`,
      'tests/one.spec.ts': calls('one'),
      'tests/reader.spec.ts': spec(`import { state } from '../state';`, 'state.n;'),
    };
    expect((await selectAfter(files, { 'lib.ts': ONE })).picked).toEqual(['one', 'reader']);
  });
});

describe('fixtures', () => {
  const asks = (wants: string, head = '') =>
    `import { test } from '../fixtures'; ${head} test('t', ({ ${wants} }) => {});`;
  const suite = (fixtures: string) => ({
    'lib.ts': TWO,
    'fixtures.ts': `import { test as base, mergeTests } from '@playwright/test'; import { one, two } from './lib';
      const a = base.extend({ a: ({}, use) => use(one()) });
      ${fixtures}`,
    'tests/a.spec.ts': asks('a'),
    'tests/b.spec.ts': asks('b: renamed'),
    'tests/page.spec.ts': asks('page'),
  });
  const B = 'b: ({}, use) => use(two())';

  test.each([
    ['a chain', `export const test = a.extend({ ${B} }); export const { expect } = test;`, ['a']],
    ['mergeTests', `export const test = mergeTests(a, base.extend({ ${B} }));`, ['a']],
    ['a dependency', 'export const test = a.extend({ async b({ a }, use) {} });', ['a', 'b']],
    [
      'a dependency on a later layer',
      'export const test = base.extend({ a: 0, b: ({ a }, use) => {} }).extend({ a: () => one() });',
      ['a', 'b'],
    ],
    [
      'an automatic fixture',
      `export const test = a.extend({ ${B}, c: [({ a }, use) => {}, { auto: true }] });`,
      ['a', 'b', 'page'],
    ],
    [
      'a worker fixture',
      `export const test = a.extend({ ${B}, c: [() => one(), { scope: 'worker', auto: false }] });`,
      ['a'],
    ],
    [
      'an override of context',
      `export const test = a.extend({ ${B}, context: ({ context }, use) => one() });`,
      ['a', 'page'],
    ],
    ['an override of request', `export const test = a.extend({ ${B}, request: ({}, use) => one() });`, ['a']],
    [
      'an override of an option',
      `export const test = a.extend({ ${B}, baseURL: ({}, use) => one() });`,
      ['a', 'b', 'page'],
    ],
    [
      "pwlabs' own test",
      `import { test as ours } from 'pwlabs'; export const test = mergeTests(ours, a).extend({ ${B} });`,
      ['a'],
    ],
  ])('are followed through %s', async (_, fixtures, picked) => {
    expect((await selectAfter(suite(fixtures), { 'lib.ts': ONE })).picked).toEqual(picked);
  });

  test.each([
    ['spread', `const more = { ${B} }; export const test = a.extend({ ...more });`],
    ['computed', `export const test = a.extend({ [name]: () => {} });`],
    ['made by a call', 'export const test = a.extend({ b: make() });'],
    ['built by a function', `const build = () => a.extend({ ${B} }); export const test = build();`],
    ["over another package's", `import { test as theirs } from 'zod'; export const test = mergeTests(theirs, a);`],
  ])('that are %s all count, and why says so', async (_, fixtures) => {
    const { picked, selected } = await selectAfter(suite(fixtures), { 'lib.ts': ONE });
    expect(picked).toEqual(['a', 'b', 'page']);
    expect(selected[2].why.join()).toContain('file-level: ');
  });

  test.each([
    ['an edited fixture', ['use(two())', 'use(3)'], ['b']],
    ['a removed fixture', [B, ''], ['b']],
    ['a new fixture', [B, `${B}, c: () => {}`], []],
    ['a new automatic fixture', [B, `${B}, c: [() => {}, { auto: true }]`], ['a', 'b', 'page']],
    ['a new override', [B, `${B}, page: () => {}`], ['page']],
    ['a fixture that now asks for one which is not there', ['b: ({}', 'b: ({ nothing }'], ['a', 'b', 'page']],
  ])('%s selects the tests that get it', async (_, change, picked) => {
    const files = suite(`export const test = a.extend({ ${B} });`);
    expect((await selectAfter(files, { 'fixtures.ts': change })).picked).toEqual(picked);
  });

  test('count when a hook, a modifier or test.use asks for them, but not for test.step in a helper', async () => {
    const files = {
      ...suite(`export const test = a.extend({ ${B} }); export const viaA = ({ a }, use) => use(a);
        export const step = () => test.step('s', () => {});`),
      'tests/hook.spec.ts': asks('b', 'test.afterEach(({ a }) => {});'),
      'tests/modifier.spec.ts': asks('b', 'test.skip(({ a }) => a, "why");'),
      'tests/use.spec.ts': asks('b', 'test.use({ b: ({ a }, use) => use(a) });'),
      'tests/use-by-name.spec.ts': asks('b', `import { viaA } from '../fixtures'; test.use({ b: viaA });`),
      'tests/step.spec.ts': `import { test, step } from '../fixtures'; test('t', () => step());`,
    };
    expect((await selectAfter(files, { 'lib.ts': ONE })).picked).toEqual([
      'a',
      'hook',
      'modifier',
      'use-by-name',
      'use',
    ]);
  });

  test("count when a function in the config's `use` asks for them", async () => {
    const files = suite(`export const test = a.extend({ b: [0, { option: true }] });`);
    const playwright = { testDir: 'tests', projects: [{ use: { b: async ({ a }, use) => use(a) } }] };
    expect((await selectAfter(files, { 'lib.ts': ONE }, { playwright })).picked).toEqual(['a', 'b']);
  });

  test('are read from CommonJS', async () => {
    const asksFor = (name: string) => `const { test } = require('../fixtures'); test('t', ({ ${name} }) => {});`;
    const files = {
      'page.js': 'class Page { constructor() { return 1 } } module.exports = Page;',
      'fixtures.js': `const base = require('@playwright/test'); const Page = require('./page');
        exports.test = base.test.extend({ a: ({}, use) => use(new Page()), b: 2 }); exports.expect = base.expect;`,
      'tests/a.spec.js': asksFor('a'),
      'tests/b.spec.js': asksFor('b'),
    };
    expect((await selectAfter(files, { 'page.js': ONE })).picked).toEqual(['a']);
  });
});

describe('an edit in a spec', () => {
  const SPEC = `${TEST}
    const shared = () => 'shared';
    let fresh;
    test.beforeEach(() => { fresh = 'root hook'; });
    test('first', () => { fresh; 'in first'; });
    test('second', { tag: '@t' }, () => { fresh; shared(); });
    test.describe('group', () => {
      const local = 'local';
      test.beforeEach(() => { run('group hook'); });
      test('inner', () => { run('in inner'); });
      test.describe(() => { test.fail('deep', () => {}); });
    });
    test.describe('steps', () => {
      test.describe.configure({ mode: 'serial' });
      test('log in', () => {});
      test('buy', () => { run('in buy'); });
    });
    test.describe.serial('more', () => { test('a', () => { run('in a'); }); test('b', () => {}); });
    for (const size of ['S']) { test(\`size \${size}\`, () => { run('in loop'); }); }
    ['M'].forEach((size) => test('each ' + size, () => {}));
  `;

  test.each([
    ['in first', ['a: first']],
    ['in inner', ['a: group › inner']],
    ["'shared'", ['a: second']],
    ['@t', ['a: second']],
    ['group hook', ['a: group › deep', 'a: group › inner']],
    ["'local'", ['a: group › deep', 'a: group › inner']],
    ['in buy', ['a: steps › buy', 'a: steps › log in']],
    ['in a', ['a: more › a', 'a: more › b']],
    ['in loop', ['a: size *']],
    ["'M'", ['a: each *']],
    ['root hook', ['a']],
  ])('to %s selects %j', async (text, picked) => {
    const changed = text.replace(/\w+/, '$&x');
    expect((await selectAfter({ 'tests/a.spec.ts': SPEC }, { 'tests/a.spec.ts': [text, changed] })).picked).toEqual(
      picked,
    );
  });

  test.each([
    ['adds a test', ["test('first'", "test('new', () => {}); test('first'"], ['a: new']],
    ['removes a test', ["test('first', () => { fresh; 'in first'; });", ''], ['a']],
    ['removes a serial test', ["test('log in', () => {});", ''], ['a: steps › buy']],
    ['adds a statement to a describe', ['const local', 'declareMore(); const local'], ['a']],
  ])('that %s selects what it may have broken', async (_, change, picked) => {
    expect((await selectAfter({ 'tests/a.spec.ts': SPEC }, { 'tests/a.spec.ts': change })).picked).toEqual(picked);
  });

  test.each([
    ['a counter', `let n = 0; test('a', () => { n++; return 1 }); test('b', () => n);`],
    [
      'a page from beforeAll',
      `let p; test.beforeAll(() => { p = open() }); test('a', () => { p.go(); return 1 }); test('b', () => p);`,
    ],
    [
      'a list in a describe',
      `test.describe('d', () => { const l = []; test('a', () => { add(l); return 1 }); test('b', () => l); });`,
    ],
    [
      'a wrapper around test',
      `const slow = (t, f) => test('slow ' + t, f); slow('a', () => { return 1 }); test('b', () => {});`,
    ],
    [
      'a serial file',
      `test.describe.configure({ mode: 'serial' }); test('a', () => { return 1 }); test('b', () => {});`,
    ],
  ])('whose tests share %s selects all of it', async (_, body) => {
    const files = { 'tests/a.spec.ts': `${TEST} ${body} test('c', () => {});` };
    expect((await selectAfter(files, { 'tests/a.spec.ts': ONE })).picked).toEqual(['a']);
  });
});
