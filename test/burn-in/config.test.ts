import { afterEach, describe, expect, test } from 'vitest';
import { burnInSchema } from '../../src/burn-in/schema.js';
import { settingsOf } from '../../src/burn-in/settings.js';
import { selectByConfig } from '../selection/support.js';
import { createProject } from '../support/project.js';
import { dryRun, edit, spec } from './support.js';

const USES = spec(`import { v } from '../v';`, 'v;');
const V = { 'v.ts': 'export const v = 1;' };
const EDIT_V = { 'v.ts': ['1', '2'] };

describe('with projects, a setup project and global scripts', () => {
  const files = {
    ...V,
    'playwright.config.ts': `import { defineConfig, devices } from '@playwright/test';
      import { port } from './env';
      console.log('noise on stdout');
      export default defineConfig({
        testDir: './e2e', testIgnore: '**/old/**', globalSetup: require.resolve('./start'), globalTeardown: './stop', use: { port },
        projects: [
          { name: 'setup', testMatch: /\\.setup\\.ts/ },
          { name: 'web', testMatch: '*.e2e.ts', dependencies: ['setup'], use: devices['Desktop Chrome'] },
          { name: 'api', testDir: 'api' },
        ],
      });`,
    'pwlabs.config.json': {},
    'package-lock.json': '{}',
    'env.ts': 'export const port = 1;',
    'seed.ts': 'export const seed = () => 1;',
    'login.ts': 'export const login = () => 1;',
    'start.ts': `import { seed } from './seed'; export default () => seed();`,
    'stop.ts': 'export default () => 1;',
    'e2e/auth.setup.ts': spec(`import { login } from '../login';`, 'login();'),
    'e2e/web.e2e.ts': USES,
    'e2e/unit.test.ts': USES,
    'e2e/old/ignored.e2e.ts': spec(`import { v } from '../../v';`, 'v;'),
    'api/api.spec.ts': USES,
    'src/vitest.test.ts': USES,
  };

  const project = createProject(files);
  afterEach(() => void project.git('checkout', '.'));

  test('the specs are those of the Playwright config, of --project and of the filters', async () => {
    edit(project, EDIT_V);
    expect((await selectByConfig(project)).picked).toEqual(['api', 'web']);
    expect((await selectByConfig(project, ['--project', 'W*'])).picked).toEqual(['web']);
    edit(project, { 'login.ts': ['1', '2'] });
    expect(await dryRun(project, ['api/'])).toMatchObject({
      picked: ['api'],
      skipped: [{ file: 'login.ts', why: 'affects only specs that the filters leave out' }],
    });
    const unknown = await project.pwlabs(['burn-in', '--project=mobile']);
    expect(unknown).toMatchObject({ code: 2, stderr: expect.stringContaining('"setup", "web", "api"') });
  });

  test.each([
    ['login.ts', ['1', '2'], ['web']],
    ['playwright.config.ts', ['use: { port }', 'use: { port, a: 1 }'], ['api', 'web']],
    ['env.ts', ['1', '2'], ['api', 'web']],
    ['seed.ts', ['1', '2'], ['api', 'web']],
    ['stop.ts', ['1', '2'], ['api', 'web']],
    ['pwlabs.config.json', { burnIn: { repeatEach: 2 } }, ['api', 'web']],
    ['package-lock.json', '{ "a": 1 }', ['api', 'web']],
  ])('a change to %s selects the specs that it runs for', async (file, change, picked) => {
    edit(project, { [file]: change });
    const result = await selectByConfig(project);
    expect(result).toMatchObject({ picked, untraced: [] });
    expect(result.selected[0].why[0]).toBe(file);
  });

  test('skip patterns override the files that concern all', async () => {
    const project = createProject({
      ...files,
      'pwlabs.config.json': { burnIn: { skipBurnInPatterns: ['*-lock.json', '*.config.ts'] } },
    });
    edit(project, { 'package-lock.json': '{ "a": 1 }', 'playwright.config.ts': ['noise', 'more'] });
    expect(await dryRun(project)).toMatchObject({
      picked: [],
      stderr: expect.stringContaining('every changed file was skipped'),
    });
  });
});

describe('the Playwright config', () => {
  const suite = { ...V, 'e2e/a.spec.ts': USES, 'other/b.spec.ts': USES };

  test.each([
    ['has top-level await', { 'playwright.config.mts': `export default { testDir: await Promise.resolve('e2e') };` }],
    [
      'needs Playwright to resolve a path',
      { 'playwright.config.ts': `require.resolve('./v.js'); export default { testDir: 'e2e' };` },
    ],
    [
      'merges two configs',
      {
        'playwright.config.js': `module.exports = require('@playwright/test').defineConfig({ testDir: 'other' }, { testDir: 'e2e' });`,
      },
    ],
    [
      'uses withPwlabs',
      { 'playwright.config.ts': `import { withPwlabs } from 'pwlabs'; export default withPwlabs({ testDir: 'e2e' });` },
    ],
    ['leaves ignored folders to .gitignore', { 'playwright.config.ts': 'export default {};', '.gitignore': 'other' }],
  ])('is read when it %s', async (_, config) => {
    const project = createProject({ ...suite, ...config });
    edit(project, EDIT_V);
    expect((await selectByConfig(project)).picked).toEqual(['a']);
  });

  test("is read when it needs a container's variable, and gives way to --tsconfig", async () => {
    const project = createProject({
      ...suite,
      'playwright.config.ts': `export default { testDir: 'e2e', use: { baseURL: new URL(process.env.APP_URL).href } };`,
      'pwlabs.config.json': {
        containers: { app: { image: 'app', ports: [80], exports: { APP_URL: 'http://{host}:{port}' } } },
      },
      'e2e.json': { compilerOptions: { paths: { '~/*': ['./*'] } } },
      'e2e/a.spec.ts': spec(`import { v } from '~/v';`, 'v;'),
    });
    edit(project, EDIT_V);
    expect((await dryRun(project, ['--tsconfig', 'e2e.json'])).picked).toEqual(['a']);
  });

  test('selects every spec for what it reads, and none for the places that it only names', async () => {
    const project = createProject({
      ...suite,
      'stages/qa.json': '{}',
      '.auth/user.json': '{}',
      'start.ts': 'export default () => {};',
      'playwright.config.ts': `require('node:fs').readFileSync(\`./stages/\${process.env.STAGE ?? 'qa'}.json\`);
        export default { testDir: './e2e', testIgnore: 'other/**', outputDir: './out', globalSetup: './start.ts',
          use: { dataDir: './data', storageState: '.auth/user.json' }, webServer: { command: 'serve', cwd: './site' } };`,
    });
    edit(project, {
      'site/x.css': '1',
      'other/x.json': '1',
      'out/x.json': '1',
      'start.ts': ['export', '/* A comment. */ export'],
    });
    expect((await selectByConfig(project)).picked).toEqual([]);
    for (const file of ['stages/qa.json', 'data/a.json', '.auth/user.json']) {
      project.commit();
      edit(project, { [file]: '[]' });
      expect((await selectByConfig(project)).picked, file).toEqual(['a']);
    }
  });

  test('that throws exits 2 with its error', async () => {
    const { code, stderr } = await createProject({ 'playwright.config.ts': `throw new Error('no luck');` }).pwlabs([
      'burn-in',
    ]);
    expect({ code, stderr }).toEqual({
      code: 2,
      stderr: expect.stringMatching(/playwright.config.ts does not load[\s\S]*no luck/),
    });
  });
});

test.each([
  [{ percentage: '30' }, '--percentage must be above 0 and at most 1: write 0.3 for 30%'],
  [{ percentage: '0' }, '(got "0")'],
  [{ repeatEach: '0' }, '--repeat-each must be a whole number, 1 or more'],
  [{ shard: '3/2' }, 'Write 2/4'],
])('the flags %j are an error that shows the right form', (flags, message) => {
  expect(() => settingsOf({ dir: '.', config: { burnIn: burnInSchema.parse({}) } }, {}, flags)).toThrow(message);
});

test.each([
  [['[id'], 'the test filter "[id" is not a regular expression'],
  [['--burn-in-config', 'alone.ts'], 'burnInTestPercentage: must be above 0 and at most 1: write 0.3 for 30%'],
])('%j is an error that shows the right form', async (args, message) => {
  const project = createProject({ 'alone.ts': 'export default { burnInTestPercentage: 30 };' });
  expect(await project.pwlabs(['burn-in', ...args])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});

test('an untraced file is listed with a warning, or fails the burn-in', async () => {
  const project = createProject({ 'a.spec.ts': spec(), 'strict.json': { burnIn: { untraced: 'fail' } } });
  project.write({ 'src/app.ts': 'run();' });
  const warned = await project.pwlabs(['burn-in']);
  expect(warned.stderr).toMatch(/untraced {2}1 file\n +src\/app.ts[\s\S]*warning: 1 changed file is tied to no spec/);
  expect(warned).toMatchObject({ code: 0, stdout: '' });
  expect((await project.pwlabs(['burn-in', '--pwlabs-config', 'strict.json'])).code).toBe(1);
});
