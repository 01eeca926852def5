import { pathToFileURL } from 'node:url';
import { chromium, expect as expectOf } from '@playwright/test';
import { describe, expect, onTestFinished, test } from 'vitest';
import { writePage } from '../../src/burn-in/page/file.js';
import { captureStderr } from '../slack/support.js';
import { hasChromium, LAUNCH_OPTIONS } from '../support/parts.js';
import { createProject } from '../support/project.js';

const MARKUP = '</script><img src=x onerror=alert(1)> & "x"';
const [COOKIE, VARIABLE] = ['c4naryC00kie-0123456789', 'c4nary-V4riable'];
const header = `import { expect, test } from '@playwright/test'; import { sum } from '../pages/cart';`;

function changedProject() {
  const project = createProject({
    'playwright.config.ts': `export default { testDir: 'tests' };`,
    'helpers/money.ts': 'export const add = (a, b) => a + b;',
    'pages/cart.ts': `import { add } from '../helpers/money'; export const sum = () => add(1, 2);`,
    'tests/a.spec.ts': `${header}
      test('adds up', () => expect(sum()).toBe(3));
      test(${JSON.stringify(MARKUP)}, ({}, { repeatEachIndex }) => {
        if (sum() && repeatEachIndex === 1) throw new Error(${JSON.stringify(MARKUP)} + process.env.API_TOKEN + '\\ncookie: sid=${COOKIE}');
      });`,
    'tests/unaffected.spec.ts': `import { test } from '@playwright/test'; test('apart', () => {});`,
    'tests/b.spec.ts': `${header}
      let hasRun = false;
      test('first', () => { hasRun = sum() > 0; });
      test('needs the first', () => expect(hasRun).toBe(true));`,
  });
  project.write({ 'helpers/money.ts': 'export const add = (a, b) => b + a;', 'README.md': '', 'app/main.js': 'run()' });
  return project;
}

/** Opens a page, and collects all that it asks for or complains of. */
async function open(file: string, options = {}) {
  const browser = await chromium.launch(JSON.parse(LAUNCH_OPTIONS));
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'], ...options });
  const trouble = [];
  page.on('request', (request) => request.isNavigationRequest() || trouble.push(request.url()));
  for (const event of ['console', 'pageerror', 'dialog']) page.on(event, (what) => trouble.push(what));
  await page.goto(pathToFileURL(file).href);
  return { page, trouble, verdicts: () => page.locator('.verdict:visible').allTextContents() };
}

describe.runIf(hasChromium())('the page', () => {
  test('shows failures first, each run and cause, and the chains; as text, with no secret, and by keyboard', async () => {
    const project = changedProject();
    const { code } = await project.pwlabs(['burn-in', '--provoke=order', '--html=out/page.html'], {
      env: { API_TOKEN: VARIABLE },
    });
    expect(code).toBe(1);
    expect(project.read('out/page.html')).not.toMatch(/c4nary/);
    const { page, trouble, verdicts } = await open(project.path('out/page.html'));

    expect(await page.locator('h1').textContent()).toBe('Burn-in failed');
    expect(await verdicts()).toEqual(['flaky', 'fragile', 'stable', 'stable']);
    expect(await page.locator('thead th').allTextContents()).toEqual([
      'Verdict',
      'Test',
      'Run 1',
      'Run 2',
      'Run 3',
      'order',
    ]);
    const [flaky, fragile] = await page.locator('tbody').all();
    expect((await flaky.locator('.run').allTextContents()).join()).toMatch(/^✓ [\d.]+ m?s,✗ [\d.]+ m?s,✓ [\d.]+ m?s$/);
    await expectOf(flaky.getByRole('rowheader')).toContainText(MARKUP);
    await expectOf(flaky.locator('pre')).toContainText(MARKUP);
    await expectOf(fragile.locator('tr').first().locator('td').last()).toContainText('✗');
    await expectOf(fragile).toContainText('--provoke-with=order');
    await expectOf(page.locator('#selected li').first()).toContainText(
      /helpers\/money.ts.*pages\/cart.ts.*tests\/a.spec.ts/,
    );
    await expectOf(page.locator('#untraced')).toContainText('app/main.js');
    await expectOf(page.locator('#skipped')).toContainText('README.md matches **/*.md');

    const focused = page.locator(':focus');
    for (let tabs = 0; tabs < 20 && (await focused.allTextContents())[0] !== 'Copy'; tabs++)
      await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await expectOf(focused).toHaveText('Copied');
    expect(await page.evaluate('navigator.clipboard.readText()')).toBe(
      'npx pwlabs test tests/a.spec.ts:3 --repeat-each=3 --retries=0',
    );

    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    const light = await background();
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await background()).not.toBe(light);
    expect(trouble).toEqual([]);
  });

  test('of a dry run has the chains, and is no change to the next run', async () => {
    const project = changedProject();
    const dryRun = async () =>
      JSON.parse((await project.pwlabs(['burn-in', '--dry-run', '--json', '--html', 'page.html'])).stdout);
    expect(await dryRun()).toEqual(await dryRun());
    const { page, trouble } = await open(project.path('page.html'));
    expect(await page.locator('code.spec').allTextContents()).toEqual(['tests/a.spec.ts', 'tests/b.spec.ts']);
    expect(trouble).toEqual([]);
    expect(await project.pwlabs(['burn-in', '--dry-run', '--html=tests'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('cannot write --html "tests"'),
    });
  });

  test('of each shard joins the others, and one that is missing or foreign is named', async () => {
    const project = changedProject();
    for (const shard of [1, 2, 3])
      await project.pwlabs(['burn-in', `--shard=${shard}/3`, `--html=blob-report/${shard}/page.html`]);
    const join = (...pages) => project.pwlabs(['report', ...pages, '--html', 'blob-report/all.html']);
    expect((await join('blob-report/1', 'blob-report/3/page.html')).stderr).toContain('no page came from shard 2 of 3');
    expect(project.read('blob-report/all.html')).toContain('<title>Burn-in did not finish');

    expect(await join('blob-report')).toMatchObject({ code: 0, stderr: 'pwlabs: wrote blob-report/all.html\n' });
    const { page, verdicts } = await open(project.path('blob-report/all.html'));
    expect(await verdicts()).toEqual(['flaky', 'stable', 'stable', 'stable']);
    await expectOf(page.locator('header')).toContainText(/Burn-in failed\s+4 tests: 3 stable, 1 flaky/);

    await project.pwlabs(['burn-in', '--dry-run', '--shard=1/2', '--html=blob-report/other.html']);
    expect(await join('blob-report')).toMatchObject({ code: 2, stderr: expect.stringContaining('different burn-ins') });
    expect(await join('README.md')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("is not a burn-in's page"),
    });
  });

  test('of 2,000 tests lays out the first 200, and finds any', async () => {
    captureStderr();
    const attempts = [0, 1, 2].map((round) => ({ round, outcome: 'passed', ms: 5 }));
    const tests = Array.from({ length: 2000 }, (_, index) => ({
      file: `tests/${index}.spec.ts`,
      titlePath: [`case #${index}!`],
      project: '',
      runs: 3,
      failures: 0,
      verdict: 'stable',
      attempts,
    }));
    const selected = tests.map(({ file }) => ({ file, why: ['a.ts', file] }));
    const selection = {
      base: 'main',
      mergeBase: 'abc',
      changed: ['a.ts'],
      skipped: [],
      untraced: [],
      affected: 2000,
      selected,
    };
    const file = createProject({}, { git: false }).path('page.html');
    writePage(file, { version: 1, headline: 'passed', selection, tests, notes: [] });
    const { page } = await open(file);
    const shown = page.locator('tbody:not([hidden])');
    await expectOf(shown).toHaveCount(200);
    await page.locator('#filter').fill('#1999!');
    await shown.locator('a').click();
    await expectOf(page.locator(':target')).toBeInViewport();
    await page.locator('#filter').clear();
    await page.locator('#more').click();
    expect(await shown.count()).toBe(2000);
  });
});

test('a secret is hidden where an error is cut and in a chain, and tests that it leaves alike stay apart', async () => {
  const spec = (length) => `import { test } from '@playwright/test';
    for (const end of [process.env.A_TOKEN, process.env.B_TOKEN]) test('uses ' + end, () => { throw new Error('x'.repeat(${length}) + end); });
    test('has ${VARIABLE}', () => { throw new Error('x'.repeat(${length / 10 - 12}) + process.env.A_TOKEN); });
    test('is untouched', () => {});`;
  const project = createProject({ 'a.spec.ts': spec(200) });
  project.write({ 'a.spec.ts': spec(2980) });
  await project.pwlabs(['burn-in', '--repeat-each=1', '--html=a.html'], {
    env: { A_TOKEN: VARIABLE, B_TOKEN: COOKIE },
  });
  expect(project.read('a.html')).not.toContain('c4nary');
  await project.pwlabs(['report', 'a.html', 'a.html', '--html=b.html']);
  expect(project.read('b.html')).toContain('3 broken');
});

test("Playwright's reports, a merged one too, give the quarantine, why each test was selected, and its verdict", async () => {
  const project = changedProject();
  const quarantine = [{ file: 'tests/a.spec.ts', title: MARKUP, reason: 'a known race', until: '2999-01-01' }];
  project.commit({ 'pwlabs.config.json': { quarantine } });
  project.write({ 'helpers/money.ts': 'export const add = (a, b) => 0 + a + b;' });
  const annotationsIn = (report: string, title: string) =>
    JSON.parse(report)
      .suites.flatMap(({ specs }) => specs.filter((spec) => spec.title === title))
      .flatMap(({ tests }) =>
        tests.map(({ annotations }) => annotations.map(({ type, description }) => `${type}: ${description}`)),
      );
  const expected = [
    'quarantine: a known race (until 2999-01-01)',
    'burn-in selection: because helpers/money.ts → pages/cart.ts → tests/a.spec.ts',
    'burn-in verdict: flaky: 1 of 3 failed; tolerated: quarantined',
  ];

  const { code, stdout } = await project.pwlabs(['burn-in', '--provoke=order', '--reporter=json,blob']);
  expect(code).toBe(0);
  expect(annotationsIn(stdout, MARKUP)).toEqual([expected, expected, expected]);
  expect(annotationsIn(stdout, 'needs the first')[0][1]).toMatch(
    /^burn-in verdict: fragile: .*under order.*--provoke-with=order$/,
  );
  const merged = await project.playwright(['merge-reports', '--reporter=json', 'blob-report']);
  expect(annotationsIn(merged.stdout, MARKUP)).toContainEqual(expected);
  expect(annotationsIn((await project.pwlabs(['test', '--reporter=json'])).stdout, MARKUP)).toEqual([
    expected.slice(0, 1),
  ]);
});
