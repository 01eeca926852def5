// Files that tests read, and do not import.
import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createProject } from '../support/project.js';
import { edit, selectAfter, selectIn, spec } from './support.js';

const OTHER = { 'tests/other.spec.ts': spec() };

/** What a change to each of some files selects, in a project that has them all. */
async function selectionsFor(files, changed: string[], options?) {
  const all = { ...OTHER, ...Object.fromEntries(changed.map((file) => [file, '1;'])), ...files };
  const picked = [];
  for (const file of changed)
    picked.push((await selectAfter(all, { [file]: `${all[file]} 2;` }, options)).picked.join());
  return picked;
}

describe('a path is followed as far as it is constant, and selects for the first file but not the second:', () => {
  const LIB = {
    'lib/places.ts': `export const ROOT = path.resolve(__dirname, '..'); export const DATA = path.join(ROOT, 'data');
      export const FILE = DATA + '/a.json'; export default { dirs: { data: DATA } };`,
    'lib/common.js': `exports.FILE = require('path').join(__dirname, '../data/a.json');`,
    'lib/read.ts': `import { ROOT } from './places';
      export const fromRoot = (name) => read(path.join(ROOT, name));
      export const beside = (dir, name) => read(path.join(dir, name + '.json'));`,
  };
  const [A, B, FAR] = ['data/a.json', 'data/b.json', 'app/locale/a.json'];

  test.each([
    ['a constant in a template', `const ROOT = path.resolve(__dirname, '..');`, 'read(`${ROOT}/data/a.json`)', A, B],
    ['a local constant', '', `const dir = path.join(__dirname, '..', 'data'); read(dir + '/a.json')`, A, B],
    ['an imported folder', `import { DATA } from '../lib/places';`, `read(path.join(DATA, 'a.json'))`, A, B],
    ['an imported file', `import { FILE } from '../lib/places';`, 'read(FILE)', A, B],
    [
      'a member of a namespace',
      `import * as places from '../lib/places';`,
      'const { FILE } = places; read(FILE)',
      A,
      B,
    ],
    ['a CommonJS export', `const { FILE } = require('../lib/common');`, 'read(FILE)', A, B],
    ['a member of an object', `import places from '../lib/places';`, 'read(`${places.dirs.data}/a.json`)', A, FAR],
    ['a choice', '', `read('data/' + (x ? 'a' : 'c') + '.json')`, A, B],
    ['a parameter', `import { DATA } from '../lib/places';`, '((role) => read(`${DATA}/${role}.json`))()', B, FAR],
    ['a parameter that hides a constant', `const name = 'a';`, '((name) => read(`data/${name}.json`))()', B, FAR],
    ['an absolute part of resolve', `import { FILE } from '../lib/places';`, `read(path.resolve('x', FILE))`, A, B],
    ['a name for a helper', `import { fromRoot } from '../lib/read';`, `fromRoot('data/a.json')`, A, 'other.json'],
    ['a folder for a helper', `import { beside } from '../lib/read';`, `beside('../data', 'a')`, A, FAR],
    ['a name for a helper that knows the folder', '', `load('a.json')`, A, B],
    ['a bare name', '', 'fs.readFileSync(`${role}.json`); save(`${role}.json`)', 'admin.json', FAR],
    ['an unknown folder', '', 'read(`${root()}/data/${name}.json`)', B, FAR],
    ['a file URL', '', 'page.goto(`file://${__dirname}/../data/a.json?x=1`)', A, B],
    ['a name with no extension', '', `fs.readFileSync('VERSION')`, 'VERSION', 'data/VERSION'],
    ['a folder as a URL', `const dir = new URL('../data/', import.meta.url);`, `read(new URL('a.json', dir))`, A, B],
    ['a word for a helper', '', `walk('docs')`, 'docs/a.md', 'docs/a.js'],
    ['a word in an enum', `enum Dir { Data = 'data' }`, 'read(`${Dir.Data}/${name}.json`)', A, FAR],
    ['a placeholder', '', `read(format('data/%s.json', name))`, A, FAR],
    ['a glob of one letter', '', `globSync('data/[a-c]?.json')`, 'data/ab.json', FAR],
    ['a glob for a helper', '', `find('**/*.case.json')`, 'data/a.case.json', A],
    [
      'a command with a folder',
      '',
      `execSync('node seed.js', { ...quiet, cwd: 'scripts' })`,
      'scripts/seed.js',
      'scripts/build.js',
    ],
    ['a command in words', '', `spawnSync('npm', ['run', 'seed'])`, 'scripts/seed.js', 'scripts/build.js'],
    ['any script of package.json', '', 'execSync(`npm run ${name}`)', 'scripts/build.js', 'scripts/other.js'],
    ['a script of a workspace', '', `execSync('npm run seed -w @shop/api')`, 'api/seed.js', 'scripts/seed.js'],
    ['a preloaded package', '', `execSync('node -r dotenv/config scripts/seed')`, '.env', '.env.example'],
    ['a listing', '', `fs.readdirSync('data')`, A, FAR],
    ['a glob', '', `find('data/**/*.{json,csv}')`, 'data/deep/a.csv', FAR],
    ['a glob from the root', '', `globSync('**/*.csv')`, 'data/a.csv', A],
    ['a glob with a folder', '', `fg.sync(['*.json'], { cwd: 'data' })`, A, FAR],
    ['a command', '', 'run(`psql -f data/a.json --out="${out}"`)', A, B],
    ['a script of package.json', '', `execSync('npm run seed')`, 'scripts/seed.js', 'scripts/build.js'],
    ['a script in a template', '', 'page.addInitScript({ path: `inject/${name}.js` })', 'inject/a.js', 'app/a.js'],
    ["Node's own env file", '', 'process.loadEnvFile()', '.env', '.env.example'],
    ['an env file for each stage', '', 'config({ path: `.env.${stage}` })', '.env.qa', 'app/.env.qa'],
    ["dotenv's default", `import 'dotenv/config';`, '', '.env', '.env.example'],
  ])('%s', async (_, head, body, used, unused) => {
    const scripts = { seed: 'node scripts/seed', build: 'node scripts/build.js' };
    const files = {
      ...LIB,
      'package.json': { scripts },
      'api/package.json': { name: '@shop/api', scripts: { seed: 'node seed.js' } },
      'tests/a.spec.ts': spec(head, body),
    };
    expect(await selectionsFor(files, [used, unused])).toEqual(['a', '']);
  });
});

test('URLs and patterns for them name no file of the app', async () => {
  const body =
    "page.route('**/api/**'); page.goto('index.html'); get(`${base}/api/${id}`); get('/api/users'); 'http://a/main.js'; page.getByText('README.md'); open('app');";
  const changed = ['app/api/users.ts', 'app/index.html', 'app/main.js', 'README.md'];
  expect(await selectionsFor({ 'tests/a.spec.ts': spec('', body) }, changed)).toEqual(['', '', '', '']);
});

test('a helper that reads whatever it is given names none of its neighbours', async () => {
  const files = {
    'lib/read.ts': `export const load = (file) => new Promise((resolve) => {
      fs.readFileSync(file); path.join(process.cwd(), file); execSync(file, { cwd: '.' }); resolve(); resolve('data');
    });`,
    'tests/a.spec.ts': spec(`import { load } from '../lib/read';`, 'load(name)'),
  };
  expect(await selectionsFor(files, ['lib/other.ts', 'lib/a.txt', 'data/a.js', 'a.txt'])).toEqual(['', '', '', '']);
});

test('__dirname, handed on, names what lies beside the spec', async () => {
  const files = {
    'tests/a.spec.ts': spec('', 'load(__dirname, name)'),
    'tests/b.spec.ts': spec('', `read('tests/x.txt')`),
  };
  expect(await selectionsFor(files, ['tests/x.txt', 'data/x.txt'])).toEqual(['a,b', '']);
});

test('a comment counts in a script that is named by its path, and not in one that is imported', async () => {
  const files = {
    'v.js': '// one',
    'tests/import.spec.ts': spec(`import '../v';`),
    'tests/read.spec.ts': spec('', `read('v.js')`),
    'tests/resolve.spec.ts': spec('', `read(require.resolve('../v.js'))`),
  };
  expect((await selectAfter(files, { 'v.js': '// two' })).picked).toEqual(['read', 'resolve']);
});

test.each([
  ['a HAR file', 'hars/a.har', '{ "_file": "../bodies/1.json" }', 'bodies/1.json'],
  ['a list', 'cases.json', '[{ "file": "data/1.csv", "name": "b.json" }]', 'data/1.csv'],
  ['an env file', '.env.qa', 'USERS=data/1.csv', 'data/1.csv'],
  ['a shell script that changes its folder', 'a.sh', 'cd db\nnode seed.js', 'db/seed.js'],
  ['a page', 'pages/a.html', '<script src="./a.js"></script>', 'pages/a.js'],
  ['a shell script', 'bin/a.sh', '# not b.json\npsql -f "$(dirname "$0")/../db/a.sql"', 'db/a.sql'],
])('%s leads to the files that it points to', async (_, file, content, inner) => {
  const files = { [file]: content, 'tests/a.spec.ts': spec('', `use('${file}')`) };
  expect(await selectionsFor(files, [inner, 'b.json'])).toEqual(['a', '']);
});

test('data behind a link counts, and so does the link', async () => {
  const project = createProject({
    ...OTHER,
    'one/a.txt': '1',
    'two/a.txt': '2',
    'tests/a.spec.ts': spec('', `read('data/in/a.txt')`),
    'tests/b.spec.ts': spec('', 'read(`data/${name}.txt`)'),
  });
  mkdirSync(project.path('data'));
  symlinkSync('../one', project.path('data/in'));
  project.commit();
  edit(project, { 'one/a.txt': '3' });
  expect((await selectIn(project)).picked).toEqual(['a', 'b']);
  project.commit();
  rmSync(project.path('data/in'));
  symlinkSync('../two', project.path('data/in'));
  expect(await selectIn(project)).toMatchObject({ picked: ['a', 'b'], untraced: [] });
});

test('data in a submodule counts, even where git is told to ignore the submodule', async () => {
  const project = createProject({ ...OTHER, 'tests/a.spec.ts': spec('', 'read(`${root}/kit/${name}.txt`)') });
  project.git('-c', 'protocol.file.allow=always', 'submodule', '-q', 'add', createProject({ 'a.txt': '1' }).dir, 'kit');
  project.git('config', '--file=.gitmodules', 'submodule.kit.ignore', 'all');
  project.commit();
  project.write({ 'kit/a.txt': '2' });
  expect(await selectIn(project)).toMatchObject({ changed: ['kit'], picked: ['a'], untraced: [] });
});

test("a web server's script and its imports select every spec, and the pages that it serves do not", async () => {
  const files = {
    'app/package.json': { scripts: { prestart: 'node prepare.js', start: 'tsx --watch server.ts' } },
    'app/server.ts': `import './routes'; serve(path.join(__dirname, 'public'), read(__dirname + '/db.json'));`,
  };
  const playwright = { testDir: 'tests', webServer: [{ command: 'npm start', cwd: 'app' }] };
  const changed = ['app/server.ts', 'app/routes.ts', 'app/prepare.js', 'app/db.json', 'app/public/main.js'];
  expect(await selectionsFor(files, changed, { playwright })).toEqual(['other', 'other', 'other', 'other', '']);

  const withScripts = (more) => ({
    'app/package.json': { scripts: { ...files['app/package.json'].scripts, ...more } },
  });
  const pickedWith = async (more) =>
    (await selectAfter({ ...OTHER, ...files }, withScripts(more), { playwright })).picked;
  expect([await pickedWith({ start: 'node other.js' }), await pickedWith({ lint: 'biome' })]).toEqual([['other'], []]);
});

test("a package's new kind of module selects its specs, and its new version does not", async () => {
  expect((await selectAfter(OTHER, { 'package.json': { type: 'module' } })).picked).toEqual(['other']);
  expect((await selectAfter(OTHER, { 'package.json': { version: '2.0.0' } })).picked).toEqual([]);
});

describe('documentation', () => {
  const files = { ...OTHER, 'tests/a.spec.ts': spec('', `read('data/a.md')`), 'tests/b.spec.ts': spec() };
  const edits = { 'data/a.md': '.', 'tests/b.spec.ts-snapshots/b.md': '.', 'tests/README.md': '.' };

  test('is skipped by default only where nothing names it', async () => {
    expect(await selectAfter(files, edits)).toMatchObject({
      picked: ['a', 'b'],
      skipped: [{ file: 'tests/README.md', why: 'matches **/*.md' }],
    });
  });

  test("is skipped always by the user's own pattern", async () => {
    expect((await selectAfter(files, edits, { burnIn: { skipBurnInPatterns: ['**/*.md'] } })).picked).toEqual([]);
  });
});

describe('a changed file that is tied to nothing', () => {
  const files = {
    ...OTHER,
    'tests/cart/a.spec.ts': spec(`import { used } from '../helpers';`, 'used;'),
    'tests/helpers.ts': 'export const used = 1;',
  };

  test('selects the nearest specs if it is in a test folder, and says so', async () => {
    expect(await selectAfter(files, { 'tests/cart/data/x.bin': '.' })).toMatchObject({
      selected: [{ why: ['tests/cart/data/x.bin', 'tied to no spec, so the nearest run', 'tests/cart/a.spec.ts'] }],
      untraced: [],
      warnings: [expect.stringContaining('tests/cart/data/x.bin, so the nearest specs were selected')],
    });
    expect((await selectAfter(files, { 'tests/data/x.js': '// a' })).picked).toEqual(['a', 'other']);
  });

  test("selects nothing if specs import it, or if it holds only types or a tool's settings", async () => {
    const edits = {
      'tests/helpers.ts': ['1;', '1; export const more = 2;'],
      'tests/types.ts': 'export type A = 1;',
      'tests/.eslintrc': '{}',
    };
    expect((await selectAfter(files, edits)).picked).toEqual([]);
  });

  test('stays untraced if it is app code in a testDir that is a whole package', async () => {
    const project = createProject(files);
    edit(project, { 'src/app.ts': 'run();', 'tests/cart/x.bin': '.' });
    expect(await selectIn(project, { playwright: {} })).toMatchObject({
      picked: ['a'],
      untraced: ['src/app.ts'],
    });
  });

  test('is left to burnIn.untraced where that is stricter', async () => {
    const result = await selectAfter(files, { 'tests/cart/x.bin': '.' }, { burnIn: { untraced: 'all' } });
    expect(result).toMatchObject({ picked: ['a', 'other'], untraced: ['tests/cart/x.bin'] });
  });
});
