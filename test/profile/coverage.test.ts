import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import { describe, expect, onTestFinished, test } from 'vitest';
import webpack from 'webpack';
import { hasChromium } from '../support/parts.js';
import { createProject } from '../support/project.js';
import { APP, BUNDLE_PAGE, configFor, filesByTitle, PROFILE, serve } from './support.js';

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

async function record(project, baseURLs) {
  project.write({ 'playwright.config.ts': configFor(baseURLs) });
  const { code, output, stderr } = await project.pwlabs(['test', '--record']);
  expect(code, output).toBe(0);
  return { profile: project.json(PROFILE), stderr };
}

describe.runIf(hasChromium())('recording in Chromium', () => {
  test('modules, a dev server and bundles all lead to the sources, with what ran apart from what loaded', async () => {
    const project = appProject(`
      test('apple', ({ page }) => open(page, 'apple'));
      test('others', async ({ page }) => { await open(page, 'pear'); await call(page, 'plum'); });`);
    const root = project.path('app');
    const viteOptions = { root, configFile: false, logLevel: 'silent', cacheDir: project.path('out/cache') };
    const dev = await vite.createServer({ ...viteOptions, server: { host: '127.0.0.1', port: 0, watch: null } });
    onTestFinished(() => dev.close());
    await dev.listen();
    await vite.build({ ...viteOptions, build: { outDir: project.path('out/vite'), sourcemap: true } });
    const packed = async (name, options) => {
      const output = { path: project.path(`out/${name}`) };
      await promisify(webpack)({ context: root, entry: './src/main.js', output, ...options });
      project.write({ [`out/${name}/index.html`]: BUNDLE_PAGE });
      return serve(output.path);
    };
    const exact = {
      modules: await serve(root),
      'vite dev': dev.resolvedUrls.local[0],
      vite: await serve(project.path('out/vite')),
      esbuild: await bundle(project),
      'esbuild, inline map without sources': await bundle(project, 'inline', {
        sourcemap: 'inline',
        sourcesContent: false,
      }),
      webpack: await packed('webpack', {
        mode: 'production',
        devtool: 'source-map',
        optimization: { concatenateModules: false },
      }),
    };
    // These maps lose some functions, whose files must then count as run wherever they load.
    const coarse = {
      'webpack, inlining': await packed('inlining', { mode: 'production', devtool: 'source-map' }),
      'webpack dev': await packed('dev', { mode: 'development', devtool: 'eval-source-map' }),
    };

    const { profile } = await record(project, { ...exact, ...coarse });

    expect(profile.files).toEqual(ALL);
    for (const name of Object.keys(exact)) {
      expect.soft(filesByTitle(profile, 'loaded', name), name).toEqual({ apple: ALL, others: ALL });
      expect
        .soft(filesByTitle(profile, 'ran', name), name)
        .toEqual({ apple: [APPLE, MAIN], others: [MAIN, PEAR, PLUM] });
    }
    for (const name of Object.keys(coarse)) {
      expect.soft(filesByTitle(profile, 'ran', name).others, name).toEqual(expect.arrayContaining([MAIN, PEAR, PLUM]));
      expect.soft(filesByTitle(profile, 'ran', name).apple, name).toContain(APPLE);
      expect.soft(filesByTitle(profile, 'ran', name).apple, name).not.toContain(PEAR);
    }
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

  test('a bundle with no source map is named, and is not taken for a file of the same name', async () => {
    const project = appProject(`test('apple', ({ page }) => open(page, 'apple'));`);
    const baseURL = await bundle(project, 'bare', { sourcemap: false });

    const { profile, stderr } = await record(project, { '': baseURL });

    expect(profile.files).toEqual([]);
    expect(stderr).toContain(`1 script led to no file of the repository: ${baseURL}/main.js`);
    expect(stderr).toContain('serve it with source maps');
  });
});
