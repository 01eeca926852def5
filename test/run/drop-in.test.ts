import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { chromiumOnPath } from '../../src/playwright/launch/chromium.js';
import { shared } from '../support/outcomes.js';
import { hasChromium, LAUNCH_OPTIONS } from '../support/parts.js';
import { createProject } from '../support/project.js';

const SPEC = `
  import { test, expect } from '@playwright/test';
  test('passes', ({}, info) => console.log(info.testId, info.outputDir, info.snapshotPath('a.png')));
  test('fails', () => expect(1).toBe(2));
`;
const PASSING = `import { test } from '@playwright/test'; test('passes', () => {});`;
const SETTINGS = `{ testDir: 'specs', outputDir: 'out', projects: [{ name: 'one' }] }`;

const timeless = ({ code, stdout }) => ({ code, stdout: stdout.replace(/\([\d.]+m?s\)/g, '') });
const generatedIn = (dir) => readdirSync(dir).filter((name) => name.startsWith('.pwlabs'));

async function expectSameAsPlaywright(project, args, options?) {
  const bare = await project.playwright(['test', ...args], options);
  const ours = await project.pwlabs(['test', ...args], options);
  expect(timeless(ours)).toEqual(timeless(bare));
  return ours;
}

// Each language in each module system: by the package's type, and by an extension that overrules it.
describe.each([
  ['commonjs', ['ts', 'js', 'mts', 'mjs']],
  ['module', ['ts', 'js', 'cts', 'cjs']],
])('in a package of type %s', (type, extensions) => {
  const baseline = shared(async () => {
    const project = createProject({
      'package.json': { type },
      'playwright.config.ts': `export default ${SETTINGS};`,
      'specs/a.spec.ts': SPEC,
    });
    const bare = await project.playwright(['test']);
    project.write({ 'playwright.config.ts': null });
    return { project, bare };
  });

  test.each(extensions)('a .%s config gives what Playwright gives', async (extension) => {
    const { project, bare } = await baseline();
    const isCommonJs = extension === 'cjs' || (extension === 'js' && type === 'commonjs');
    const config = `playwright.config.${extension}`;
    project.write({ [config]: `${isCommonJs ? 'module.exports =' : 'export default'} ${SETTINGS};` });
    const ours = await project.pwlabs(['test']);
    project.write({ [config]: null });
    expect(timeless(ours)).toEqual(timeless(bare));
    expect(ours.stdout).toContain(project.path('out/a-passes-one'));
    expect(ours.code).toBe(1);
    expect(generatedIn(project.dir)).toEqual([]);
  });
});

test.each([[['-c', 'e2e/other.ts']], [['-ce2e']], [['--config=e2e/specs']]])('%j is honoured', async (args) => {
  const project = createProject(
    {
      'e2e/playwright.config.ts': `export default ${SETTINGS};`,
      'e2e/other.ts': `export default { testDir: 'specs', name: 'other' };`,
      'e2e/specs/a.spec.ts': SPEC,
      'outside.spec.ts': PASSING,
    },
    { name: 'café [1] $x' },
  );
  expect((await expectSameAsPlaywright(project, args)).stdout).toContain('Running 2 tests');
});

test('with no config of either kind it runs the folder, with the CI reporter in CI', async () => {
  const { stdout } = await expectSameAsPlaywright(createProject({ 'a.spec.ts': SPEC }), [], { env: { CI: '1' } });
  expect(stdout).toContain('·F');
});

test('arguments reach Playwright as text, even those that look like ours', async () => {
  const project = createProject({
    'a.spec.ts': `import { test } from '@playwright/test';
      test('--record; touch "x" $(id)', () => {});
      test('other', () => {});`,
  });
  const { stdout } = await expectSameAsPlaywright(project, ['--list', '-g', '--record', '--', 'a.spec']);
  expect(stdout).toContain('Total: 1 test');
  await expectSameAsPlaywright(project, ['--list', '-g', '; touch "x" \\$\\(id\\)']);
  await expectSameAsPlaywright(project, ['--no-such-option']);
  expect(project.exists('x')).toBe(false);
});

test("the user's web server, global setup, teardown, setup project and reporter all run", async () => {
  const mark = (name) => `require('fs').appendFileSync(process.env.LOG, '${name} ')`;
  const project = createProject({
    'playwright.config.js': `module.exports = {
      webServer: { command: 'node server.js', wait: { stdout: /up/ } },
      globalSetup: './setup', globalTeardown: './teardown', reporter: './reporter.js',
      projects: [{ name: 'first', testMatch: 'first.js' }, { name: 'main', dependencies: ['first'] }],
    };`,
    'pwlabs.config.json': { quarantine: [{ file: 'a.spec.js', title: 'a', reason: 'adds a reporter' }] },
    'server.js': `${mark('server')}; console.log('up'); setInterval(() => {}, 1000);`,
    'setup.js': `module.exports = () => ${mark('setup')};`,
    'teardown.js': `module.exports = () => ${mark('teardown')};`,
    'reporter.js': `module.exports = class { onEnd() { ${mark('reporter')} } };`,
    'first.js': `require('@playwright/test').test('first', () => ${mark('first')});`,
    'a.spec.js': `require('@playwright/test').test('a', () => ${mark('test')});`,
  });
  expect((await project.pwlabs(['test'], { env: { LOG: project.path('log') } })).code).toBe(0);
  expect(project.read('log')).toBe('server setup first test teardown reporter ');
});

test('--help prints the help of Playwright on stdout, and ours on stderr, whatever the config', async () => {
  const project = createProject({ 'pwlabs.config.json': { broken: true } });
  expect((await expectSameAsPlaywright(project, ['--help'])).stderr).toContain('--no-balance');
});

test('a Playwright config that throws is reported by Playwright, and leaves no file', async () => {
  const project = createProject({ 'playwright.config.ts': `throw new Error('not today');` });
  const { code, stderr } = await project.pwlabs(['test']);
  expect(stderr).toContain('not today');
  expect(code).toBe(1);
  expect(generatedIn(project.dir)).toEqual([]);
});

test('--debug runs with the inspector switched on', async () => {
  const project = createProject({
    'a.spec.ts': `import { test } from '@playwright/test';
      test('a', ({}, info) => console.log('debug', process.env.PWDEBUG, info.timeout));`,
  });
  expect((await expectSameAsPlaywright(project, ['--debug'])).stdout).toContain('debug 1 0');
});

test('-c with a path that does not exist exits 2', async () => {
  const { code, stderr } = await createProject({}).pwlabs(['test', '-c', 'nowhere']);
  expect(stderr).toContain('--config names nowhere, which does not exist.');
  expect(code).toBe(2);
});

test('a project with no Playwright is told how to install it', async () => {
  const { code, stderr } = await createProject({}).pwlabs(['test'], { cwd: '../..' });
  expect(stderr).toContain('npm install --save-dev @playwright/test');
  expect(code).toBe(2);
});

test('a Playwright that is too old is named', async () => {
  const project = createProject({ 'node_modules/@playwright/test/package.json': { version: '1.9.0' } });
  const { code, stderr } = await project.pwlabs(['test']);
  expect(stderr).toContain('has Playwright 1.9.0, and pwlabs needs 1.57 or later');
  expect(code).toBe(2);
});

describe.runIf(hasChromium())('with Chromium on PATH only', () => {
  const env = { PLAYWRIGHT_BROWSERS_PATH: '/nonexistent' };

  test('it is used, and named in one line', async () => {
    const project = createProject({
      'playwright.config.ts': `export default { use: { launchOptions: { args: ['--user-agent=kept'] } }, projects: [{}] };`,
      'a.spec.ts': `import { test, expect } from '@playwright/test';
        test('a', async ({ page }) => expect(await page.evaluate('navigator.userAgent')).toBe('kept'));`,
    });
    const { code, stderr } = await project.pwlabs(['test'], { env });
    expect(stderr).toBe(`pwlabs: Playwright's own Chromium is not installed; using ${chromiumOnPath()}.\n`);
    expect(code).toBe(0);
  });

  test('UI mode lists the tests and runs them', async () => {
    const { chromium } = await import('@playwright/test');
    const project = createProject({ 'a.spec.ts': PASSING });
    const run = project.start(['test', '--ui-host=127.0.0.1', '--ui-port=0'], { env: { ...env, BROWSER: 'true' } });
    const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(await run.waitFor(/http:\S+\s/));
    const browser = await chromium.launch(JSON.parse(LAUNCH_OPTIONS));
    try {
      const page = await browser.newPage();
      page.setDefaultTimeout(90_000);
      await page.goto(url);
      await page.getByText('a.spec.ts').first().waitFor();
      await page.getByRole('button', { name: 'Run all' }).click();
      await page.getByText(/1\/1 .*passed/).waitFor();
    } finally {
      await browser.close();
    }
    run.killGroup('SIGINT');
    expect((await run.done).code).toBe(130);
    expect(generatedIn(project.dir)).toEqual([]);
  });
});
