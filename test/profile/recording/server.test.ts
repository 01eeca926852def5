import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { freePort } from '../../../scripts/shop.mjs';
import { dryRun, edit, TEST } from '../../burn-in/support.js';
import { selectByConfig } from '../../selection/support.js';
import { shared } from '../../support/outcomes.js';
import { createProject } from '../../support/project.js';
import { functionsByTitle, PROFILE } from '../support.js';

const ROUTES = `function prices() { return { apple: 1 }; }
const PRICES = prices();
export const routes = {
  health: () => process.title + ' ' + require('node:inspector').url(),
  apple: () => 'apple' + PRICES.apple,
  pear() { return 'pear'; },
  seed: () => 'seed'.trim(),
};`;
const MAIN = `require('node:http')
  .createServer(async (request, response) => response.end(await routes[request.url.slice(1)]()))
  .listen(process.env.PORT, '127.0.0.1');`;
const SERVER = {
  'server/routes.js': ROUTES.replace('export const routes', 'exports.routes'),
  'server/main.js': `const { routes } = require('./routes.js');\n${MAIN}`,
  'typed/routes.ts': ROUTES.replace('prices()', 'prices(): Record<string, number>'),
  'typed/main.ts': `import { routes } from './routes';\n${MAIN}`,
  'bundled/routes.ts': `${ROUTES} // bundled`,
  'bundled/main.ts': `import { routes } from './routes';\n${MAIN} // bundled`,
  'package.json': {
    private: true,
    scripts: { start: 'node server/main.js', dev: 'node ../node_modules/tsx/dist/cli.mjs typed/main.ts' },
  },
  '.gitignore': 'test-results\nout\n',
};
/** A test that asks every server for one route. */
const asks = (name: string) =>
  `test('${name}', async ({ request }) => { for (const url of test.info().config.metadata.urls) await request.get(url + '/${name}'); });`;
const FRUIT = { 'tests/a.spec.ts': `${TEST} ${asks('apple')} ${asks('pear')} test('none', () => {});` };

/** Records a run with a server for each command. The first has the base URL. */
async function record(
  commands: string[],
  specs = FRUIT,
  { args = ['--workers=1'], prepare = (_) => {}, more = {} } = {},
) {
  const ports = await Promise.all(commands.map(() => freePort()));
  const urls = ports.map((port) => `http://127.0.0.1:${port}`);
  const servers = commands.map((command, at) => ({
    command,
    url: `${urls[at]}/health`,
    env: { PORT: `${ports[at]}`, NODE_OPTIONS: '--title=kept' },
  }));
  const config = {
    testDir: 'tests',
    use: { baseURL: urls[0] },
    metadata: { urls },
    webServer: [...servers, ...(more.servers ?? [])],
  };
  const project = createProject({
    ...SERVER,
    ...specs,
    ...more.files,
    'playwright.config.ts': `export default ${JSON.stringify(config)};`,
  });
  prepare(project);
  const { code, output } = await project.pwlabs(['test', '--record', ...args]);
  expect(code, output).toBe(0);
  project.commit();
  return { project, output, profile: project.json(PROFILE) };
}

/** Without what runs at start-up, or in a hook. */
const routesByTitle = (profile, file = 'server/routes.js') =>
  Object.fromEntries(
    Object.entries(functionsByTitle(profile, file)).map(([title, names]) => [
      title,
      names.flatMap((name) => /routes › (?!health|seed)(\w+)$/.exec(name)?.[1] ?? []),
    ]),
  );

const bundle = (project) =>
  buildSync({
    absWorkingDir: project.dir,
    entryPoints: ['bundled/main.ts'],
    outdir: 'out',
    bundle: true,
    platform: 'node',
    sourcemap: true,
  });

describe('with recorded servers', () => {
  const ROUTES_OF = {
    'node out/main.js': 'bundled/routes.ts',
    'npm run start': 'server/routes.js',
    'npm run dev': 'typed/routes.ts',
  };
  const recorded = shared(() =>
    record(
      Object.keys(ROUTES_OF),
      {
        ...FRUIT,
        'tests/b.spec.ts': `${TEST}
        test.beforeAll(() => fetch(test.info().config.metadata.urls[1] + '/seed'));
        test('first', () => {});
        test('has its own options, and no debugging port', async ({ request }) => expect(await (await request.get('/health')).text()).toBe('kept undefined'));`,
      },
      { prepare: bundle },
    ),
  );
  async function selectedBy(edits) {
    const { project } = await recorded();
    edit(project, edits);
    const selection = await selectByConfig(project);
    project.git('checkout', '.');
    project.git('clean', '-fd');
    return selection;
  }

  test.each(Object.entries(ROUTES_OF))(
    'the functions of a server that `%s` starts are recorded for each test',
    async (_, file) => {
      const { profile, output } = await recorded();

      expect(routesByTitle(profile, file)).toMatchObject({ apple: ['apple'], pear: ['pear'], none: [] });
      expect(output).not.toMatch(/led to no file|stays untraced|overlapped/);
    },
  );

  test('burn-in selects the tests that ran a function of it, also through a new file', async () => {
    const edits = {
      'server/new.js': `exports.pear = () => 'ripe';`,
      'server/routes.js': [`return 'pear'`, `return require('./new.js').pear()`],
    };
    expect((await selectedBy(edits)).picked).toEqual(['a: pear']);
  });

  test('what runs at start-up counts for every test', async () => {
    expect((await selectedBy({ 'server/routes.js': ['apple: 1', 'apple: 2'] })).picked).toEqual(['a', 'b']);
  });

  test('what `beforeAll` runs counts for all of its spec', async () => {
    expect((await selectedBy({ 'server/routes.js': ['trim', 'trimEnd'] })).picked).toContain('b');
  });

  test('a test that was recorded without it is selected by any change to it', async () => {
    const { profile } = await recorded();
    const tests = profile.tests.map((entry) =>
      entry.title[0] === 'none'
        ? { ...entry, server: undefined, loaded: undefined, ran: undefined, calls: undefined }
        : entry,
    );
    const { picked } = await selectedBy({ [PROFILE]: { ...profile, tests }, 'server/routes.js': [`'pear'`, `'ripe'`] });
    expect(picked).toEqual(['a: none', 'a: pear']);
  });
});

test('tests that overlap are all credited, and the summary says what is more exact', async () => {
  const meets = (name: string, other: string) => `${TEST} import fs from 'node:fs';
    test('${name}', async ({ request }) => {
      const reached = async (step) => { fs.writeFileSync('out/${name}' + step, ''); await expect.poll(() => fs.existsSync('out/${other}' + step), { timeout: 25_000 }).toBe(true); };
      await reached(1); await request.get('/${name}'); await reached(2);
    });`;
  const specs = {
    'tests/a.spec.ts': meets('apple', 'pear'),
    'tests/b.spec.ts': meets('pear', 'apple'),
    'out/.keep': '',
  };

  const { profile, output } = await record(['node server/main.js'], specs, { args: ['--workers=2'] });

  expect(routesByTitle(profile)).toEqual({ apple: ['apple', 'pear'], pear: ['apple', 'pear'] });
  expect(output).toContain('--workers=1 is more exact');
});

test('a wrapper that never answers holds up one test, and a server in another language is said to be untraced', async () => {
  const more = {
    files: {
      'wrap.js': `setTimeout(() => require('node:child_process').execSync('node server/main.js'), 50);`,
      'api.py': '',
    },
    servers: [{ name: 'api', command: 'echo up && sleep 600' }],
  };

  const { project, profile, output } = await record(['node wrap.js'], FRUIT, { more });

  expect(routesByTitle(profile)).toEqual({ apple: ['apple'], pear: ['pear'], none: [] });
  expect(output).toMatch(/the web server "api" ran no code of this repository in Node. .*stays untraced/);
  project.write({ 'api.py': 'print(1)' });
  expect(await dryRun(project)).toMatchObject({
    untraced: ['api.py'],
    stderr: expect.stringContaining('other languages stays untraced'),
  });
});
