// Ties that rest on a wildcard, a folder's name or an unknown start of a path.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { splitStrings } from '../../src/graph/parse/strings.js';
import { regExpSourceOf } from '../../src/graph/paths/pattern.js';
import { searchIn } from '../../src/selection/files/search.js';
import { selectAfter, spec } from './support.js';

const SPECS = { 'tests/a.spec.ts': spec(), 'tests/b.spec.ts': spec() };
const WITH_SETUP = { playwright: { testDir: 'tests', globalSetup: './setup.js' } };
const WITH_SERVER = { playwright: { testDir: 'tests', webServer: { command: 'node server.js' } } };

/** Edits one file, and gives the specs that are selected, and whether the file is untraced. */
async function outcomeFor(files, changed: string, options?) {
  const all = { ...SPECS, [changed]: 'run(1);', ...files };
  const { picked, untraced, skipped } = await selectAfter(all, { [changed]: `${all[changed]} run(2);` }, options);
  expect(skipped).toEqual([]);
  return [...picked, ...(untraced.includes(changed) ? ['untraced'] : [])].join();
}

describe('a script that names files by a wildcard or a folder', () => {
  const files = {
    'package.json': { scripts: { build: 'node scripts/build.js', unit: 'mocha src/* web/*.js' } },
    'setup.js': `export default () => execSync('npm run build');`,
    'scripts/build.js': `require('./db'); execSync('npm run unit'); copy('./web'); run('./tools/exact.js');`,
    'scripts/db.js': `readdirSync('db/migrations');`,
  };

  test.each([
    ['src/cart.ts', 'untraced'],
    ['src/cart.vue', 'untraced'],
    ['src/cart.css', 'untraced'],
    ['web/main.js', 'untraced'],
    ['src/schema.sql', 'a,b'],
    ['db/migrations/1.sql', 'a,b'],
    ['db/migrations/2.js', 'a,b'],
    ['tools/exact.js', 'a,b'],
  ])('run by the global setup: %s gives %s', async (changed, expected) => {
    expect(await outcomeFor(files, changed, WITH_SETUP)).toBe(expected);
  });

  test('run by a spec, ties its data to that spec and not the source code', async () => {
    const run = { ...files, 'tests/a.spec.ts': spec('', `execSync('npm run build')`) };
    expect([await outcomeFor(run, 'web/main.js'), await outcomeFor(run, 'db/migrations/1.sql')]).toEqual([
      'untraced',
      'a',
    ]);
  });

  test("as a web server's command, does not make the source code a part of the server", async () => {
    const playwright = { testDir: 'tests', webServer: { command: 'esbuild web/*.js --serve' } };
    expect(await outcomeFor({}, 'web/main.js', { playwright })).toBe('untraced');
  });
});

test("a web server's shell script runs the one file that has a name", async () => {
  const playwright = { testDir: 'tests', webServer: { command: 'sh bin/start.sh' } };
  expect(await outcomeFor({ 'bin/start.sh': 'node "$DIR/serve.js"' }, 'src/serve.js', { playwright })).toBe('a,b');
});

describe('app code that a guess fits', () => {
  test('is not tied to all the users of a fixture', async () => {
    const files = {
      'desktop/package.json': {},
      'support/app.ts': `export const start = () => launch(path.join(__dirname, '../desktop'));`,
      'tests/a.spec.ts': spec(`import { start } from '../support/app';`, 'start()'),
    };
    expect(await outcomeFor(files, 'desktop/window.js')).toBe('untraced');
  });

  test("selects the users of a module's guess at one folder, stays untraced, and leads no further", async () => {
    const files = {
      'src/icons/cart.js': `import '../../shared/size.js';`,
      'support/icons.ts': `export const icons = () => readdirSync('src/icons');`,
      'tests/a.spec.ts': spec(`import { icons } from '../support/icons';`, 'icons()'),
    };
    expect(await outcomeFor(files, 'src/icons/cart.js')).toBe('a,untraced');
    expect(await outcomeFor(files, 'shared/size.js')).toBe('untraced');
  });

  test.each(["globSync('src/**/*.js')", 'require(name)'])(
    'selects a spec with %s, and stays untraced',
    async (body) => {
      expect(await outcomeFor({ 'tests/a.spec.ts': spec('', body) }, 'src/cart.js')).toBe('a,untraced');
    },
  );
});

test('a guessed script leads to its imports, and to no further guess', async () => {
  const files = {
    'tests/a.spec.ts': spec('', 'read(`inject/${name}.js`)'),
    'inject/clock.js': `import '../shared/time.js'; fetch(\`assets/\${name}.txt\`);`,
  };
  expect([await outcomeFor(files, 'shared/time.js'), await outcomeFor(files, 'assets/a.txt')]).toEqual([
    'a',
    'untraced',
  ]);
});

describe('a recording that shows the users of a file', () => {
  /** The spec `b` loaded each file. */
  const recording = {
    replacesGuesses: () => true,
    lookUp: async () => () => ({
      tests: [{ spec: 'tests/b.spec.ts', titlePath: ['works'], why: 'recorded' }],
      untested: [],
      usedBy: [],
    }),
    testsWithoutServer: () => undefined,
    titlesIn: () => [['works']],
  };
  const inSpec = (body: string) => ({ 'tests/a.spec.ts': spec('', body) });
  const OTHERS = { 'cases/two/subject.js': '', 'pages/two.html': '<script src="./main.js"></script>' };

  test.each([
    ['an unknown start', inSpec(`read(path.join(dir, 'subject.js'))`), 'cases/one/subject.js', {}, 'b'],
    ['a wildcard', inSpec('read(`pages/${name}.html`)'), 'pages/one.html', {}, 'b'],
    ['a page behind a wildcard', inSpec('read(`pages/${name}.html`)'), 'pages/main.js', {}, 'b'],
    ['a folder', inSpec(`serve('./pages')`), 'pages/one.html', {}, 'b'],
    ['a computed import', inSpec('import(`../plugins/${name}.js`)'), 'plugins/one.js', {}, 'b'],
    ["a web server's wildcard", { 'server.js': 'read(`data/${name}.csv`)' }, 'data/one.csv', WITH_SERVER, 'b'],
    ['an exact path', inSpec(`read('pages/one.html')`), 'pages/one.html', {}, 'a,b'],
    ['a whole name', inSpec(`load('subject.js')`), 'cases/one/subject.js', {}, 'a,b'],
    [
      "a script's wildcard",
      { ...inSpec(`run('node seed.js')`), 'seed.js': `readdirSync('data')` },
      'data/1.csv',
      {},
      'a,b',
    ],
    ["a global setup's wildcard", { 'setup.js': 'read(`data/${name}.csv`)' }, 'data/one.csv', WITH_SETUP, 'a,b'],
  ])('replaces a guess, and no other tie: %s', async (_, files, changed, options, expected) => {
    const withRecording = (replaces: boolean) =>
      outcomeFor({ ...OTHERS, ...files }, changed, {
        ...options,
        recording: { ...recording, replacesGuesses: () => replaces },
      });
    expect([await withRecording(true), await withRecording(false)]).toEqual([expected, 'a,b']);
  });

  test('leaves the guess where only comments changed', async () => {
    const files = { ...SPECS, ...inSpec('read(`inject/${name}.js`)'), 'inject/one.js': '// one' };
    expect((await selectAfter(files, { 'inject/one.js': '// two' }, { recording })).picked).toEqual(['a']);
  });
});

test('a warning names the tie by which one file selects most of the suite', async () => {
  const files = {
    ...Object.fromEntries([...'abcd'].map((name) => [`tests/${name}.spec.ts`, spec()])),
    'tests/e.spec.ts': spec('', `read('data/e.txt')`),
    'setup.js': `export default () => execSync('node seed.js');`,
    'seed.js': `readdirSync('db');`,
  };
  expect((await selectAfter(files, { 'db/1.sql': '.' }, WITH_SETUP)).warnings).toEqual([
    'db/1.sql selects 5 of 5 specs, by this tie: db/1.sql → seed.js → file-level: the path db/* in seed.js → setup.js.',
  ]);
  expect(await selectAfter(files, { 'data/e.txt': '.' }, WITH_SETUP)).toMatchObject({ picked: ['e'], warnings: [] });
});

test('the index finds every name that a pattern fits', () => {
  const textOf = (...parts: string[]) =>
    fc.array(fc.constantFrom(...parts), { maxLength: 5 }).map((all) => `/r/${all.join('')}`);
  const PARTS = ['a', 'B', '1', '/', '.'];
  fc.assert(
    fc.property(fc.array(textOf(...PARTS), { minLength: 30 }), textOf(...PARTS, '*', '**/', '\0'), (names, pattern) => {
      const fits = ({ name }) => new RegExp(`^${regExpSourceOf(pattern)}$`).test(name);
      const entries = names.map((name) => ({ name, file: name }));
      expect(searchIn(() => entries, '/r')(pattern).filter(fits)).toEqual(entries.filter(fits));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.each([
  [`a('x'); // 'y'\n/* "z" */ b("w")`, ['x', 'w']],
  ["a(`x/${b({ c: 'y' })}/${`z`}.js`)", ['y', 'z', 'x/\0/\0.js']],
  [`a(base + '/x' + id, 'http://y')`, ['\0/x\0', 'http://y']],
  [`a.replace(/['"\`/]/g, 'x'); b = c / d + e('y') / 2`, ['x', 'y']],
  [`<p>don't</p>`, undefined],
])('the strings of %j are found without parsing', (source, strings) => {
  expect(splitStrings(source)?.strings).toEqual(strings);
});
