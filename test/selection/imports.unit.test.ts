import { mkdirSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { withoutVirtual } from '../../src/graph/resolve/resolver.js';
import { createProject } from '../support/project.js';
import { edit, selectAfter, selectIn, spec } from './support.js';

const VALUE = 'export const value = 1;';
const uses = (from: string) => spec(`import { value } from '${from}';`, 'value;');
const other = { 'tests/other.spec.ts': spec() };
const paths = (compilerOptions: object) => ({ compilerOptions });

describe.each(['test', 'file'])('with precision %s', (precision) => {
  const options = { burnIn: { precision } };

  test('every way to reach a file selects the spec that uses it', async () => {
    const project = createProject({
      ...other,
      'package.json': { imports: { '#lib/*': './lib/*.ts' } },
      'tsconfig.base.json': `// a comment\n${JSON.stringify(paths({ paths: { '@lib/*': ['./nowhere/*', './lib/*'] } }))}`,
      'tsconfig.json': { extends: './tsconfig.base' },
      'lib/value.ts': VALUE,
      'lib/star.ts': `export * from './value';`,
      'lib/renamed.ts': `export { value as first } from './value';`,
      'lib/back.ts': `import { first } from './renamed'; export { first as value };`,
      'lib/folder/index.ts': `export * from '../value';`,
      'lib/x.ts': `import { y } from './y'; import { value as v } from './value'; export const x = () => y() + v;`,
      'lib/y.ts': `import { x } from './x'; export const y = () => x(); export const value = y;`,
      'lib/common.cjs': `const { value } = require('./value'); module.exports = { value };`,
      'lib/module.mts': `export { value } from './value.js';`,
      'lib/view.tsx': `import { value as Value } from './value'; export const value = () => <Value />;`,
      'packages/kit/package.json': { name: '@acme/kit', exports: { './tools': './src/tools.ts' } },
      'packages/kit/src/tools.ts': `export * from '../../../lib/value';`,
      'tests/esm.spec.ts': uses('../lib/value'),
      'tests/js-names-ts.spec.ts': uses('../lib/value.js'),
      'tests/mjs-names-mts.spec.ts': uses('../lib/module.mjs'),
      'tests/star.spec.ts': uses('../lib/star'),
      'tests/renamed.spec.ts': uses('../lib/back'),
      'tests/index.spec.ts': uses('../lib/folder'),
      'tests/cycle.spec.ts': uses('../lib/y'),
      'tests/commonjs.spec.ts': uses('../lib/common.cjs'),
      'tests/jsx.spec.ts': uses('../lib/view'),
      'tests/paths.spec.ts': uses('@lib/value'),
      'tests/package-imports.spec.ts': uses('#lib/value'),
      'tests/workspace.spec.ts': uses('@acme/kit/tools'),
      'tests/require.spec.js': spec(`const lib = require('../lib/value');`, 'lib.value;'),
      'tests/import-equals.spec.ts': spec(`import lib = require('../lib/value');`, 'lib.value;'),
      'tests/dynamic.spec.ts': spec('', `await import('../lib/value');`),
      'tests/commented.spec.ts': spec('', `await import(/* lazily */ '../lib/value');`),
      'tests/commented-from.spec.ts': spec(`import { value } from // it's here\n '../lib/value';`, 'value;'),
      'tests/linked.spec.ts': uses('../node_modules/.linked/star'),
      'tests/bare.spec.ts': spec(`import '../lib/value';`),
      'tests/base-url/tsconfig.json': paths({ baseUrl: '../..' }),
      'tests/base-url/base-url.spec.ts': uses('lib/value'),
    });
    mkdirSync(project.path('node_modules/@acme'), { recursive: true });
    symlinkSync(project.path('packages/kit'), project.path('node_modules/@acme/kit'), 'junction');
    symlinkSync(project.path('lib'), project.path('node_modules/.linked'), 'junction');
    const specs = project.git('ls-files', '*.spec.*').split('\n');

    edit(project, { 'lib/value.ts': ['1', '2'] });
    const { selected } = await selectIn(project, options);
    expect(selected.map(({ file }) => file)).toEqual(specs.filter((file) => file !== 'tests/other.spec.ts'));
    expect(selected.find(({ file }) => file === 'tests/renamed.spec.ts').why).toEqual([
      'lib/value.ts',
      'lib/renamed.ts',
      'lib/back.ts',
      'tests/renamed.spec.ts',
    ]);

    edit(project, { 'lib/value.ts': null });
    expect((await selectIn(project, options)).selected.map(({ file }) => file)).toEqual(
      selected.map(({ file }) => file),
    );
  });

  test('a changed tsconfig selects the specs whose imports it maps', async () => {
    const files = { ...other, 'a/v.ts': VALUE, 'b/v.ts': VALUE, 'tests/a.spec.ts': uses('@/v') };
    const mapping = (dir: string) => ({ 'tsconfig.json': paths({ paths: { '@/*': [`./${dir}/*`] } }) });
    expect((await selectAfter({ ...files, ...mapping('a') }, mapping('b'), options)).picked).toEqual(['a']);
  });

  test('a rename selects those that import the old name, and leaves neither name untraced', async () => {
    const files = { ...other, 'old.ts': VALUE, 'tests/a.spec.ts': uses('../old') };
    const rename = { 'old.ts': null, 'new.ts': VALUE };
    expect((await selectAfter(files, rename, options)).picked).toEqual(['a']);
    expect(await selectAfter(files, { ...rename, 'tests/a.spec.ts': uses('../new') }, options)).toMatchObject({
      picked: ['a'],
      untraced: [],
    });
  });

  test('a deleted spec, and the helper that only it used, are skipped', async () => {
    const files = { ...other, 'v.ts': VALUE, 'tests/a.spec.ts': uses('../v') };
    expect(await selectAfter(files, { 'v.ts': null, 'tests/a.spec.ts': null }, options)).toMatchObject({
      picked: [],
      skipped: [{ why: 'a deleted spec' }, { why: 'deleted, and no longer imported' }],
    });
  });

  test('an import that only types use ties nothing', async () => {
    const files = {
      'v.ts': 'export class V { a = 1 }',
      'tests/a.spec.ts': spec(`import { V } from '../v';`, 'let v: V;'),
      'tests/b.spec.ts': spec(`import type { V } from '../v';`, 'let v: V;'),
    };
    expect(await selectAfter(files, { 'v.ts': ['1', '2'] }, options)).toMatchObject({ picked: [], untraced: ['v.ts'] });
  });

  test('a data file selects the specs that name it, and not those that name another of its name', async () => {
    const read = (expression: string) => spec(`import path from 'node:path';`, `read(${expression});`);
    const files = {
      ...other,
      'tests/data/users.json': '[]',
      'tests/deep/users.json': '[]',
      'tests/deep/namesake.spec.ts': read(`path.join(__dirname, 'users.json')`),
      'tests/concat.spec.ts': read(`__dirname + '/data/users.json'`),
      'tests/folder.spec.ts': read(`path.join(__dirname, 'data', name)`),
      'tests/from-root.spec.ts': read(`'tests/data/users.json'`),
      'tests/import.spec.ts': spec(`import users from './data/users.json';`, 'users;'),
      'tests/join.spec.ts': read(`path.join(__dirname, 'data', 'users.json')`),
      'tests/plain.spec.ts': read(`'./data/users.json'`),
      'tests/template.spec.ts': read('`./data/${name}.json`'),
      'tests/unknown-root.spec.ts': read(`path.resolve(root, 'data/users.json')`),
      'tests/url.spec.ts': read(`new URL('./data/users.json', import.meta.url)`),
    };
    const { picked } = await selectAfter(files, { 'tests/data/users.json': '[1]' }, options);
    expect(picked.join(' ')).toBe('concat folder from-root import join plain template unknown-root url');
  });

  test('a script that is named by its path brings its imports', async () => {
    const files = {
      ...other,
      'v.ts': VALUE,
      'worker.ts': `import { value } from './v'; console.log(value);`,
      'tests/a.spec.ts': spec('', `fork('./worker.ts');`),
    };
    expect((await selectAfter(files, { 'v.ts': ['1', '2'] }, options)).picked).toEqual(['a']);
  });

  test('a file that does not parse counts as changed, and still leads to what it imports', async () => {
    const files = { ...other, 'v.ts': VALUE, 'tests/a.spec.ts': uses('../v') };
    expect((await selectAfter(files, { 'v.ts': `${VALUE} }{` }, options)).picked).toEqual(['a']);
    const broken = { ...files, 'tests/a.spec.ts': `${uses('../v')} }{` };
    expect((await selectAfter(broken, { 'v.ts': ['1', '2'] }, options)).picked).toEqual(['a']);
  });
});

describe('an edit that leaves the emitted JavaScript the same', () => {
  const before = `import { b } from './b';
    export class A { constructor(private x) {} run(y) { return { 'k': y?.z ?? b(0x10, "s"), b: b }; } }`;
  const files = {
    'a.ts': before,
    'b.ts': 'export const b = () => 1;',
    'tests/a.spec.ts': spec(`import { A } from '../a';`, 'new A().run();'),
  };

  test('affects nothing, and is listed as skipped', async () => {
    const after = `/** Docs. */\r\nimport { b, type B } from "./b"\r\nimport { Page } from '@playwright/test';
      import type { C } from './c';
      export interface I { p: Page }\ntype T = 1; export { T }; declare const d: 1;
      export class A<U = 1> implements I {
        declare p: Page;
        constructor(private readonly x?: number) {};
        run(y: string): void;
        public run(y?: any): object { return ({ k: (y as any)?.z ?? b<U>(16, 's')!, b, }) satisfies object }
      }`;
    expect(await selectAfter(files, { 'a.ts': after, 'types.d.ts': 'export type X = 1;' })).toMatchObject({
      picked: [],
      untraced: [],
      skipped: [{ file: 'a.ts', why: 'only comments, formatting or types changed' }, { file: 'types.d.ts' }],
    });
  });

  test.each([
    ['y?.z', 'y.z'],
    ['"s"', '"s "'],
    ['0x10', '"16"'],
    ['private x', 'x'],
    ["'k'", '[k]'],
    ['run(', 'async run('],
    ['run(', 'static run('],
    ['??', '||'],
  ])('is not one from %s to %s', async (from, to) => {
    expect((await selectAfter(files, { 'a.ts': [from, to] })).picked).toEqual(['a']);
  });
});

describe('snapshots', () => {
  const files = { 'tests/a.spec.ts': spec(), 'tests/deep/a.spec.ts': spec(), 'tests/b.spec.ts': spec() };

  test.each([
    [{}, 'tests/deep/a.spec.ts-snapshots/home-linux.png'],
    [{ snapshotDir: 'shots' }, 'shots/deep/a.spec.ts-snapshots/code.js'],
    [{ snapshotPathTemplate: 'shots/{projectName}/{testFilePath}/{arg}{ext}' }, 'shots/deep/a.spec.ts/x.png'],
    [
      { expect: { toHaveScreenshot: { pathTemplate: 's{/platform}/{testFilePath}/{arg}{ext}' } } },
      's/win32/deep/a.spec.ts/x.png',
    ],
  ])('under %j select their own spec', async (config, file) => {
    const { selected } = await selectAfter(files, { [file]: 'new' }, { playwright: { testDir: 'tests', ...config } });
    expect(selected).toEqual([{ file: 'tests/deep/a.spec.ts', why: [file, 'tests/deep/a.spec.ts'] }]);
  });
});

test("the path that Yarn's Plug'n'Play makes up for a workspace leads to its own file", () => {
  expect(withoutVirtual('/repo/.yarn/__virtual__/lib-virtual-bc824d3de7/1/lib/index.ts')).toBe('/repo/lib/index.ts');
});
