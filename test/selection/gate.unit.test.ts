// The ways in which `test --affected` could pass over a change that it has not tested.
import { describe, expect, test } from 'vitest';
import { burnInSchema } from '../../src/burn-in/schema.js';
import { settingsOf } from '../../src/burn-in/settings.js';
import { PROFILE, profileOf } from '../profile/support.js';
import { createProject } from '../support/project.js';
import { selectAfter, selectByConfig, spec, TEST } from './support.js';

const SPECS = { 'tests/a.spec.ts': spec(), 'tests/b.spec.ts': spec() };
const ALL = ['a', 'b'];
const SERVED = { testDir: 'tests', webServer: { command: 'true' } };
const gate = (files, edits, { burnIn, ...options } = {}) =>
  selectAfter({ ...SPECS, ...files }, edits, { burnIn: { untraced: 'all', ...burnIn }, ...options });

test.for([
  [undefined, ['warn', 'all']],
  ['warn', ['warn', 'warn']],
  ['fail', ['fail', 'fail']],
])('with untraced %s, burn-in and test have %j', ([untraced, expected]) => {
  const project = { dir: '/', config: { burnIn: burnInSchema.parse({ untraced }) } };
  expect(['burn-in', 'test'].map((command) => settingsOf(project, {}, {}, command).untraced)).toEqual(expected);
});

test('nothing is untraced where every spec is selected whole', async () => {
  const two = `${TEST} test('x', () => { 1; }); test('y', () => {});`;
  const after = (edits) => selectAfter({ 'tests/a.spec.ts': two }, edits, { burnIn: { untraced: 'fail' } });
  const manifest = { 'package.json': { dependencies: { a: '2' } } };
  expect(await after({ ...manifest, 'package-lock.json': {} })).toMatchObject({ picked: ['a'], untraced: [] });
  expect(await after({ ...manifest, 'tests/a.spec.ts': ['1', '2'] })).toMatchObject({
    picked: ['a: x'],
    untraced: ['package.json'],
  });
});

describe('Markdown', () => {
  const DOCUMENTATION = ['.github/ISSUE_TEMPLATE/bug.md', 'SECURITY.md', 'docs/a/b.md', 'notes.md', 'src/README.md'];
  const CONTENT = ['content/docs/a.md', 'data/FAQ.md', 'posts/hello.md', 'src/terms.md'];
  const edits = Object.fromEntries([...DOCUMENTATION, ...CONTENT].map((file) => [file, '.']));

  test('is skipped only where it is named or placed as documentation is', async () => {
    expect((await gate({}, edits)).untraced).toEqual(CONTENT);
    expect((await gate({}, edits, { burnIn: { untraced: 'warn' } })).untraced).toEqual([]);
  });

  test('is content in the docs folder of a site generator', async () => {
    const site = { 'package.json': { devDependencies: { vitepress: '2' } } };
    expect((await gate(site, { 'docs/a.md': '.', 'README.md': '.' })).untraced).toEqual(['docs/a.md']);
  });
});

test.for([
  ['run(1);', 'run( 1 as number ); // why', []],
  ['export const a = 1;', `'use client';\nexport const a = 1;`, ALL],
  [`'use client';\nimport 'a';`, `import 'a';\n'use client';`, ALL],
  [`import('a');`, `import(/* webpackIgnore: true */ 'a');`, ALL],
  ['start();', '/*#__PURE__*/ start();', ALL],
  ['@Injectable()\nclass A { constructor(b: B) {} }', '@Injectable()\nclass A { constructor(b: C) {} }', ALL],
  ['@Injectable()\nclass A {}', '// why\n@Injectable()\nclass A { }', []],
  ['// empty', null, ALL],
  [undefined, '', ALL],
])('app code that goes from %j to %j selects %j', async ([before, after, picked]) => {
  const files = before === undefined ? {} : { 'src/a.ts': before };
  expect((await gate(files, { 'src/a.ts': after })).picked).toEqual(picked);
});

test('a comment in a script that a test may read as text selects the nearest specs', async () => {
  expect((await gate({ 'tests/sample.js': 'a();' }, { 'tests/sample.js': 'a(); // b' })).picked).toEqual(ALL);
});

test('a deleted file of a setup project selects the specs that depend on that project', async () => {
  const projects = [
    { name: 'setup', testMatch: '*.setup.ts' },
    { testMatch: 'a.spec.ts', dependencies: ['setup'] },
    {},
  ];
  const playwright = { testDir: 'tests', projects };
  const result = await gate({ 'tests/seed.setup.ts': spec() }, { 'tests/seed.setup.ts': null }, { playwright });
  expect(result).toMatchObject({ picked: ['a'], untraced: [] });
});

describe('a file that a spec uses', () => {
  const files = {
    'src/money.ts': 'export const add = () => 1;',
    'src/total.ts': `import { add } from './money'; export const total = () => add();`,
    'tests/a.spec.ts': spec(`import { total } from '../src/total';`, 'total();'),
  };
  const app = { ...files, 'src/Cart.vue': `<script>import { total } from './total';</script>` };
  const edit = { 'src/money.ts': ['1', '2'] };

  test('selects only that spec, unless the app imports it too', async () => {
    expect((await gate(files, edit)).picked).toEqual(['a']);
    expect(await gate(app, edit)).toMatchObject({
      picked: ALL,
      untraced: ['src/money.ts'],
      warnings: [expect.stringContaining('the app uses src/money.ts too')],
    });
  });

  test('is accounted for by a trigger', async () => {
    expect((await gate(app, edit, { burnIn: { triggers: { 'src/**': ['tests/a.*'] } } })).picked).toEqual(['a']);
  });

  test('is accounted for by a profile that has it', async () => {
    const tests = ALL.map((name) => ({
      spec: `tests/${name}.spec.ts`,
      title: 'works',
      ...(name === 'a' && { loaded: '0' }),
    }));
    const profile = profileOf(tests, { commit: null, files: ['src/money.ts'] });
    expect(await gate({ ...app, [PROFILE]: profile }, edit)).toMatchObject({ picked: ['a'], untraced: [] });
  });

  test('is not harmless for being deleted with that spec, while the app imports it', async () => {
    const edits = { 'tests/a.spec.ts': null, 'src/total.ts': null };
    expect(await gate(files, edits)).toMatchObject({ picked: [], untraced: [] });
    expect(await gate(app, edits)).toMatchObject({ picked: ['b'], untraced: ['src/total.ts'] });
  });

  test('selects every spec if a web server may serve it', async () => {
    const reading = (file: string) => ({ [file]: '1', 'tests/a.spec.ts': spec('', `read('${file}');`) });
    const after = (file: string) => gate(reading(file), { [file]: '2' }, { playwright: SERVED });
    expect((await after('public/site.css')).picked).toEqual(ALL);
    expect((await after('data/users.csv')).picked).toEqual(['a']);
  });
});

test('under a file filter, an untraced file is covered only by a change that concerns every spec', async () => {
  const project = createProject(SPECS);
  project.write({ 'tests/a.spec.ts': spec('', '1;'), 'api.py': '' });
  expect((await selectByConfig(project, ['a.spec'])).untraced).toEqual(['api.py']);
  project.write({ 'package-lock.json': {} });
  expect((await selectByConfig(project, ['a.spec'])).untraced).toEqual([]);
});
