// `burn-in --dry-run` against `playwright test --only-changed --list`, after an edit to one helper.
import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { seeded } from '../test/support/seeded.mjs';
import { createProject, median, node, PLAYWRIGHT, PWLABS, paired, writeFiles } from './support.mjs';

const ROUNDS = 3;
const NOTE_PEAK = `process.on('exit', () =>
  require('node:fs').appendFileSync(process.env.PEAKS, process.resourceUsage().maxRSS + '\\n'));`;

export default async function measure() {
  const dir = changedSuite(1);
  const selected = JSON.parse(dryRun(dir).stdout).selected.length;
  const peer = () =>
    node([PLAYWRIGHT, 'test', '--only-changed', '--list'], {
      cwd: dir,
      env: { PWTEST_CACHE_DIR: path.join(dir, '.git/cache') },
    });
  const cold = peer();
  const listed = Number(/in (\d+) file/.exec(cold.stdout)[1]);
  if (selected === 0 || selected !== listed)
    throw new Error(`burn-in selected ${selected} specs, and Playwright ${listed}.`);

  const ms = await paired({ ours: () => dryRun(dir).ms, peer: () => peer().ms }, ROUNDS);
  const large = changedSuite(10);
  const largeMs = median(Array.from({ length: ROUNDS }, () => dryRun(large).ms));
  const [few, many] = [foldersSuite(400), foldersSuite(4000)];
  const folders = await paired({ few: () => dryRun(few).ms, many: () => dryRun(many).ms }, ROUNDS);
  const seconds = (time) => `${(time / 1000).toFixed(2)} s`;
  return [
    {
      name: 'times as fast as --only-changed with a warm cache',
      value: ms.peer / ms.ours,
      unit: 'x',
      atLeast: 5,
      detail: `${seconds(ms.ours)} against ${seconds(ms.peer)} (cold: ${seconds(cold.ms)}); both select ${selected} of 2,000 specs`,
    },
    {
      name: 'peak memory',
      value: peakMegabytes(dir),
      unit: ' MB',
      atMost: 250,
      detail: 'the peaks of its Node processes, added',
    },
    { name: 'time for ten times the files', value: largeMs / ms.ours, unit: 'x', atMost: 12, detail: seconds(largeMs) },
    {
      name: 'time for ten times the spec folders that name files by a template',
      value: folders.many / folders.few,
      unit: 'x',
      atMost: 6,
      detail: `${seconds(folders.many)} for 4,000 against ${seconds(folders.few)} for 400`,
    },
  ];
}

function dryRun(cwd, env) {
  return node([PWLABS, 'burn-in', '--dry-run', '--json'], { cwd, env });
}

function peakMegabytes(dir) {
  const [script, peaks] = ['peak.cjs', 'peaks'].map((name) => path.join(dir, '.git', name));
  writeFiles(dir, { '.git/peak.cjs': NOTE_PEAK });
  dryRun(dir, { NODE_OPTIONS: `--require ${JSON.stringify(script)}`, PEAKS: peaks });
  const kilobytes = readFileSync(peaks, 'utf8').trim().split('\n').map(Number);
  rmSync(peaks);
  return kilobytes.reduce((a, b) => a + b) / 1024;
}

/** 2,000 specs over 1,000 page objects and 50 helpers, times `scale`, with one helper edited. */
function changedSuite(scale) {
  const pick = seeded(1);
  const [specs, pages, helpers] = [2000 * scale, 1000 * scale, 50 * scale];
  const helper = (at, result) =>
    `export function helper${at}(text: string): string {\n  return text + '${result}';\n}\n`;
  const files = {
    'playwright.config.ts': `import { defineConfig } from '@playwright/test';\nexport default defineConfig({ testDir: 'tests' });\n`,
  };
  for (let at = 0; at < helpers; at++) files[`helpers/helper${at}.ts`] = helper(at, at);
  for (let at = 0; at < pages; at++) files[`pages/page${at}.ts`] = pageObject(at, pick(helpers));
  for (let at = 0; at < specs; at++) {
    const first = pick(pages);
    files[`tests/area${at % 40}/s${at}.spec.ts`] = spec([first, (first + 1 + pick(pages - 1)) % pages]);
  }
  const dir = createProject(files);
  writeFiles(dir, { 'helpers/helper0.ts': helper(0, 'edited') });
  return dir;
}

/** Each folder has a spec that names its own files, and some shared ones, by templates. One folder's file is edited. */
function foldersSuite(folders) {
  const files = { 'playwright.config.ts': `export default { testDir: 'tests' };\n` };
  for (let at = 0; at < folders; at++) {
    files[`shared/user${at}.json`] = '{}';
    files[`tests/case${at}/data/one.json`] = '{}';
    files[`tests/case${at}/subject.js`] = `window.value = ${at};\n`;
    files[`tests/case${at}/a.spec.ts`] = `import { readFileSync } from 'node:fs';
import { test } from '@playwright/test';

const read = (name: string, user: string) => [
  readFileSync(\`\${__dirname}/data/\${name}.json\`),
  readFileSync(\`shared/\${user}.json\`),
];

test('reads', () => {
  read('one', 'user${at}');
});
`;
  }
  const dir = createProject(files);
  writeFiles(dir, { 'tests/case7/data/one.json': '{ "edited": true }' });
  const selected = JSON.parse(dryRun(dir).stdout).selected.map(({ file }) => file);
  if (selected.join() !== 'tests/case7/a.spec.ts') throw new Error(`burn-in selected ${selected.length} specs, not 1.`);
  return dir;
}

function pageObject(at, helper) {
  return `import type { Page } from '@playwright/test';
import { helper${helper} } from '../helpers/helper${helper}';

export class Page${at} {
  constructor(private readonly page: Page) {}

  async open(): Promise<void> {
    await this.page.goto('/page/${at}');
  }

  async fill(text: string): Promise<void> {
    await this.page.getByLabel('Name').fill(helper${helper}(text));
  }
}
`;
}

function spec(pages) {
  const imports = pages.map((at) => `import { Page${at} } from '../../pages/page${at}';\n`);
  const tests = pages.map(
    (at) => `
test('fills page ${at}', async ({ page }) => {
  const form = new Page${at}(page);
  await form.open();
  await form.fill('Ada');
  await expect(page.getByRole('status')).toHaveText('Saved');
});
`,
  );
  return `import { expect, test } from '@playwright/test';\n${imports.join('')}${tests.join('')}`;
}
