import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import { describe, expect, onTestFinished, test } from 'vitest';
import webpack from 'webpack';
import { dryRun, edit } from '../../burn-in/support.js';
import { shared } from '../../support/outcomes.js';
import { hasChromium } from '../../support/parts.js';
import { createProject } from '../../support/project.js';
import { APP, BUNDLE_PAGE, CONFIG, filesByTitle, functionsByTitle, PROFILE, serve } from '../support.js';

const [MAIN, APPLE, PEAR, PLUM, LABEL] = ['main', 'apple', 'pear', 'süß plum/index', 'label'].map(
  (name) => `app/src/${name}.js`,
);
const PAGE = 'app/index.html';
const ALL = [APPLE, LABEL, MAIN, PEAR, PLUM];
const HEAD = `import { test, expect } from '@playwright/test';
const shows = (page, text) => expect(page.locator('output')).toHaveText(text);
const open = async (page, name) => { await page.goto(name ? '/?call=' + name : '/'); await shows(page, name ?? 'ready'); };
const call = (page, name) => page.evaluate((name) => call(name), name);
`;

const TWO_TESTS = `
  test('apple', ({ page }) => open(page, 'apple'));
  test('others', async ({ page }) => { await open(page, 'pear'); await call(page, 'plum'); });`;
const PAGES = `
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
  test('no browser', () => {});`;
const OWN_COVERAGE = `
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
  test('the next test', ({ page }) => open(page, 'pear'));`;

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

const viteOptions = (project) => ({
  root: project.path('app'),
  configFile: false,
  logLevel: 'silent',
  cacheDir: project.path('out/cache'),
});

/** Ways to serve the app, each of which gives its address. */
const SERVINGS = {
  'plain modules': (project) => serve(project.path('app')),
  async 'Vite dev server'(project) {
    const dev = await vite.createServer({
      ...viteOptions(project),
      server: { host: '127.0.0.1', port: 0, watch: null },
    });
    onTestFinished(() => dev.close());
    await dev.listen();
    return dev.resolvedUrls.local[0];
  },
  async 'Vite bundle'(project) {
    await vite.build({ ...viteOptions(project), build: { outDir: project.path('out/vite'), sourcemap: true } });
    return serve(project.path('out/vite'));
  },
  'esbuild bundle': bundle,
  'inline map without sources': (project) => bundle(project, 'inline', { sourcemap: 'inline', sourcesContent: false }),
  'webpack production': (project) =>
    pack(project, 'production', { mode: 'production', optimization: { minimize: false } }),
  'webpack development': (project) => pack(project, 'development', { mode: 'development', devtool: 'eval-source-map' }),
};

/** One run, in one browser, records a spec for each case. */
const recorded = shared(async () => {
  const project = createProject({ ...APP, '.gitignore': 'node_modules\ntest-results\nout\n' });
  const urls = {};
  async function addSpec(name: string, url: Promise<string> | string, tests: string) {
    urls[name] = await url;
    project.write({ [`${name}.spec.ts`]: `${HEAD} test.use({ baseURL: '${urls[name]}' }); ${tests}` });
  }
  for (const [name, start] of Object.entries(SERVINGS)) await addSpec(name, start(project), TWO_TESTS);
  await addSpec('inlined', pack(project, 'inlining', { mode: 'production' }), TWO_TESTS);
  await addSpec(
    'no map',
    bundle(project, 'bare', { sourcemap: false }),
    `test('apple', ({ page }) => open(page, 'apple'));`,
  );
  await addSpec('pages', urls['esbuild bundle'], PAGES);
  await addSpec('own coverage', urls['plain modules'], OWN_COVERAGE);
  project.write({ 'out/esbuild/empty.html': '<p>', 'playwright.config.ts': CONFIG });

  const { code, output, stderr } = await project.pwlabs(['test', '--record']);
  expect(code, output).toBe(0);
  return { project, stderr, urls };
});

/** The profile with only the tests of one spec. */
async function profileFor(name: string) {
  const profile = (await recorded()).project.json(PROFILE);
  return { ...profile, tests: profile.tests.filter(({ spec }) => spec === `${name}.spec.ts`) };
}

describe.runIf(hasChromium())('recording in Chromium', () => {
  test.each(Object.keys(SERVINGS))(
    '%s: scripts lead to the sources, and what ran is told from what loaded',
    async (name) => {
      const profile = await profileFor(name);

      // The other servers change the page, and are not recorded.
      const loaded = name === 'plain modules' ? [PAGE, ...ALL] : ALL;
      expect(profile.files).toEqual([PAGE, ...ALL]);
      expect(filesByTitle(profile, 'loaded')).toEqual({ apple: loaded, others: loaded });
      expect(filesByTitle(profile, 'ran')).toEqual({ apple: [APPLE, MAIN], others: [MAIN, PEAR, PLUM] });
      expect(functionsByTitle(profile, MAIN)).toEqual({
        apple: ['window.call'],
        others: ['features › pear', 'window.call'],
      });
    },
  );

  test("a function that webpack's map has lost counts as run wherever its file loads", async () => {
    expect(filesByTitle(await profileFor('inlined'), 'ran')).toEqual({
      apple: [APPLE, MAIN, PLUM],
      others: [APPLE, MAIN, PEAR, PLUM],
    });
  });

  test('a test keeps its files across navigations, popups, extra contexts and shared pages', async () => {
    expect(filesByTitle(await profileFor('pages'), 'ran')).toEqual({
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
    expect(filesByTitle(await profileFor('own coverage'), 'ran')).toEqual({
      'whole test': [APPLE, MAIN, PLUM],
      'started late, never stopped': ALL,
      'the next test': [MAIN, PEAR],
    });
  });

  test('a bundle with no source map is named, and is not taken for a file of the same name', async () => {
    const { stderr, urls } = await recorded();

    expect(filesByTitle(await profileFor('no map'), 'loaded')).toEqual({ apple: [] });
    expect(stderr).toMatch(new RegExp(`led to no file of the repository: .*${urls['no map']}/main.js`));
    expect(stderr).toContain('serve it with source maps');
  });

  test('burn-in selects by the profile, and leaves what it does not know untraced', async () => {
    const { project } = await recorded();
    const file = 'esbuild bundle.spec.ts';
    const commit = project.git('rev-parse', 'HEAD').slice(0, 7);
    const why = (code: string): string[] => [APPLE, `${code}, recorded at ${commit}`, file];
    project.commit();

    edit(project, { [APPLE]: ['join()', 'join("")'] });
    const body = await dryRun(project, [file]);
    edit(project, { [APPLE]: `${APP[APPLE]}apples.pop();`, 'server/main.js': 'process.exit();' });
    const top = await dryRun(project, [file]);

    expect(body.selected).toEqual([{ file, why: why('apple'), tests: ['apple'] }]);
    expect(body.stderr).toMatch(/profile.json, recorded at \w{7}, .+ ago, 1 commit behind/);
    expect([top.selected, top.untraced]).toEqual([[{ file, why: why('top-level code') }], ['server/main.js']]);
  });
});
