import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import { describe, expect, onTestFinished, test } from 'vitest';
import webpack from 'webpack';
import { hasChromium } from '../support/parts.js';
import { createProject } from '../support/project.js';
import { APP, BUNDLE_PAGE, configFor, filesByTitle, functionsByTitle, PROFILE, serve } from './support.js';

const [MAIN, APPLE, PEAR, PLUM, LABEL] = ['main', 'apple', 'pear', 'süß plum/index', 'label'].map(
  (name) => `app/src/${name}.js`,
);
const ALL = [APPLE, LABEL, MAIN, PEAR, PLUM];
const HEAD = `import { test, expect } from '@playwright/test';
const shows = (page, text) => expect(page.locator('output')).toHaveText(text);
const open = async (page, name) => { await page.goto(name ? '/?call=' + name : '/'); await shows(page, name ?? 'ready'); };
const call = (page, name) => page.evaluate((name) => call(name), name);
`;

function appProject(spec: string, more = {}) {
  return createProject({
    ...APP,
    '.gitignore': 'node_modules\ntest-results\nout\n',
    'a.spec.ts': HEAD + spec,
    ...more,
  });
}

async function bundle(project, name = 'esbuild', options = {}) {
  const outdir = project.path(`out/${name}`);
  await esbuild.build({
    entryPoints: [project.path(MAIN)],
    outdir,
    bundle: true,
    minify: true,
    sourcemap: true,
    ...options,
  });
  project.write({ [`out/${name}/index.html`]: BUNDLE_PAGE });
  return serve(outdir);
}

async function pack(project, name: string, options) {
  const output = { path: project.path(`out/${name}`) };
  await promisify(webpack)({
    context: project.path('app'),
    entry: './src/main.js',
    devtool: 'source-map',
    output,
    ...options,
  });
  project.write({ [`out/${name}/index.html`]: BUNDLE_PAGE });
  return serve(output.path);
}

/** Ways to serve the app, each as Playwright projects and their addresses. */
const SERVINGS = {
  'a plain module': async (project) => ({ modules: await serve(project.path('app')) }),
  async Vite(project) {
    const options = {
      root: project.path('app'),
      configFile: false,
      logLevel: 'silent',
      cacheDir: project.path('out/cache'),
    };
    const dev = await vite.createServer({ ...options, server: { host: '127.0.0.1', port: 0, watch: null } });
    onTestFinished(() => dev.close());
    await dev.listen();
    await vite.build({ ...options, build: { outDir: project.path('out/vite'), sourcemap: true } });
    return { dev: dev.resolvedUrls.local[0], build: await serve(project.path('out/vite')) };
  },
  esbuild: async (project) => ({
    linked: await bundle(project),
    'inline, without sources': await bundle(project, 'inline', { sourcemap: 'inline', sourcesContent: false }),
  }),
  webpack: async (project) => ({
    production: await pack(project, 'production', { mode: 'production', optimization: { minimize: false } }),
    development: await pack(project, 'development', { mode: 'development', devtool: 'eval-source-map' }),
  }),
};

async function record(project, baseURLs) {
  project.write({ 'playwright.config.ts': configFor(baseURLs) });
  const { code, output, stderr } = await project.pwlabs(['test', '--record']);
  expect(code, output).toBe(0);
  return { profile: project.json(PROFILE), stderr };
}

describe.runIf(hasChromium())('recording in Chromium', () => {
  const TWO_TESTS = `
    test('apple', ({ page }) => open(page, 'apple'));
    test('others', async ({ page }) => { await open(page, 'pear'); await call(page, 'plum'); });`;

  test.each(Object.entries(SERVINGS))(
    '%s leads to the sources, and parts what ran from what loaded',
    async (_, servings) => {
      const project = appProject(TWO_TESTS);
      const baseURLs = await servings(project);

      const { profile } = await record(project, baseURLs);

      expect(profile.files).toEqual(ALL);
      for (const name of Object.keys(baseURLs)) {
        expect.soft(filesByTitle(profile, 'loaded', name), name).toEqual({ apple: ALL, others: ALL });
        expect
          .soft(filesByTitle(profile, 'ran', name), name)
          .toEqual({ apple: [APPLE, MAIN], others: [MAIN, PEAR, PLUM] });
        expect
          .soft(functionsByTitle(profile, MAIN, name), name)
          .toEqual({ apple: ['window.call'], others: ['features › pear', 'window.call'] });
      }
    },
  );

  test("a function that webpack's map has lost counts as run wherever its file loads", async () => {
    const project = appProject(TWO_TESTS);

    const { profile } = await record(project, { '': await pack(project, 'inlining', { mode: 'production' }) });

    expect(filesByTitle(profile, 'ran')).toEqual({ apple: [APPLE, MAIN, PLUM], others: [APPLE, MAIN, PEAR, PLUM] });
  });

  test('a test keeps its files across navigations, popups, extra contexts and shared pages', async () => {
    const project = appProject(`
      const otherSite = (baseURL) => baseURL.replace('127.0.0.1', 'localhost');
      test('goto and reload', async ({ page }) => {
        await open(page, 'apple'); await open(page); await call(page, 'pear'); await page.reload(); await shows(page, 'ready');
      });
      test('link', async ({ page }) => { await open(page, 'apple'); await page.getByText('link').click(); await shows(page, 'plum'); });
      test('another site', async ({ page, baseURL }) => {
        await open(page, 'apple'); await page.goto(otherSite(baseURL) + '/?call=pear'); await open(page);
      });
      test('popup', async ({ page }) => {
        await open(page, 'apple');
        const [popup] = await Promise.all([page.waitForEvent('popup'), page.evaluate(() => void window.open('/?call=pear'))]);
        await shows(popup, 'pear');
        await Promise.all([popup.waitForEvent('close'), popup.evaluate(() => void setTimeout(close))]);
        await call(page, 'plum');
      });
      test('new tab', async ({ page, context }) => {
        await open(page);
        const [tab] = await Promise.all([context.waitForEvent('page'), page.getByText('tab').click()]);
        await shows(tab, 'pear');
      });
      test('popup that outlives its opener', async ({ page }) => {
        await open(page);
        const [popup] = await Promise.all([page.waitForEvent('popup'), page.evaluate(() => void window.open('/'))]);
        await shows(popup, 'ready'); await page.close(); await call(popup, 'plum');
      });
      test('extra contexts', async ({ browser }) => {
        const context = await browser.newContext(); await open(await context.newPage(), 'pear'); await context.close();
        const page = await browser.newPage(); await open(page, 'plum'); await page.close();
      });
      test('own browser', async ({ playwright }) => {
        const context = await playwright.chromium.launchPersistentContext('');
        await open(await context.newPage(), 'pear'); await context.close();
      });
      test('frame of another site', async ({ page, baseURL }) => {
        await page.goto('/empty.html');
        await page.setContent('<iframe src="' + otherSite(baseURL) + '/?call=pear"></iframe>');
        await shows(page.frameLocator('iframe'), 'pear');
      });
      test('debugger statement', async ({ page }) => { await open(page); await page.evaluate('debugger; call("apple")'); });
      test('dialog left open', async ({ page }) => {
        await open(page);
        await new Promise((resolve) => page.on('dialog', resolve).evaluate('alert()').catch(() => {}));
      });
      test.describe.serial('shared', () => {
        let page;
        test.beforeAll(async ({ browser }) => { page = await browser.newPage(); await open(page, 'apple'); });
        test.afterAll(() => page.close());
        test('first', () => shows(page, 'apple'));
        test('second', () => call(page, 'pear'));
      });
      test('no browser', () => {});`);
    const baseURL = await bundle(project);
    project.write({ 'out/esbuild/empty.html': '<p>' });

    const ran = filesByTitle((await record(project, { '': baseURL })).profile, 'ran');

    expect(ran).toEqual({
      'goto and reload': [APPLE, MAIN, PEAR],
      link: [APPLE, MAIN, PLUM],
      'another site': [APPLE, MAIN, PEAR],
      popup: [APPLE, MAIN, PEAR, PLUM],
      // On a loaded machine a tab can start before it is counted, and is then taken to have run all.
      'new tab': expect.toBeOneOf([[MAIN, PEAR], ALL]),
      'popup that outlives its opener': ALL,
      'extra contexts': [MAIN, PEAR, PLUM],
      'own browser': [MAIN, PEAR],
      'frame of another site': ALL,
      'debugger statement': [APPLE, MAIN],
      'dialog left open': ALL,
      'shared > first': [APPLE, MAIN],
      'shared > second': [APPLE, MAIN, PEAR],
      'no browser': [],
    });
  });

  test('a spec that uses page.coverage gets its own counts, and is still recorded', async () => {
    const project = appProject(`
      const counts = (entries, file) => entries.find(({ url }) => url.endsWith(file)).functions;
      test('whole test', async ({ page }) => {
        await page.coverage.startJSCoverage();
        await open(page, 'apple'); await call(page, 'apple');
        const entries = await page.coverage.stopJSCoverage();
        expect(counts(entries, 'apple.js')).toContainEqual(expect.objectContaining({
          functionName: 'apple', isBlockCoverage: true, ranges: [expect.objectContaining({ count: 2 })],
        }));
        await call(page, 'plum');
      });
      test('started late, never stopped', async ({ page }) => {
        await open(page, 'apple'); await page.coverage.startJSCoverage(); await call(page, 'pear');
      });
      test('the next test', ({ page }) => open(page, 'pear'));`);

    const { profile } = await record(project, { '': await serve(project.path('app')) });

    expect(filesByTitle(profile, 'ran')).toEqual({
      'whole test': [APPLE, MAIN, PLUM],
      'started late, never stopped': ALL,
      'the next test': [MAIN, PEAR],
    });
  });

  test('burn-in selects by the profile, and leaves what it does not know untraced', async () => {
    const project = appProject(TWO_TESTS);
    await record(project, { '': await bundle(project) });
    const why = [APPLE, `recorded at ${project.git('rev-parse', 'HEAD').slice(0, 7)}`, 'a.spec.ts'];
    project.commit();
    const burnIn = async (files, ...flags) => {
      project.write(files);
      return project.pwlabs(['burn-in', '--base-branch=main', ...flags]);
    };

    const body = await burnIn(
      { [APPLE]: APP[APPLE].replace('join()', 'join("")') },
      '--repeat-each=1',
      '--reporter=list',
    );
    const top = await burnIn(
      { [APPLE]: `${APP[APPLE]}apples.pop();`, 'server/main.js': 'process.exit();' },
      '--dry-run',
      '--json',
    );

    expect(body.stdout).toMatch(/› apple .*\s+1 passed/);
    expect(body.stderr).toMatch(/profile.json, recorded at \w{7}, .+ ago, 1 commit behind/);
    expect(JSON.parse(top.stdout)).toMatchObject({
      untraced: ['server/main.js'],
      selected: [{ file: 'a.spec.ts', why }],
    });
    expect(JSON.parse(top.stdout).selected[0].tests).toBeUndefined();
  });

  test('a bundle with no source map is named, and is not taken for a file of the same name', async () => {
    const project = appProject(`test('apple', ({ page }) => open(page, 'apple'));`);
    const baseURL = await bundle(project, 'bare', { sourcemap: false });

    const { profile, stderr } = await record(project, { '': baseURL });

    expect(profile.files).toEqual([]);
    expect(stderr).toContain(`1 script led to no file of the repository: ${baseURL}/main.js`);
    expect(stderr).toContain('serve it with source maps');
  });
});
