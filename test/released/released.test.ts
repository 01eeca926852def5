// The files beside this one were written by the release 2174c57, and profile.v2.json by 885e03f. They stay as they are.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { formatProfile } from '../../src/profile/storage/format.js';
import { readProfile } from '../../src/profile/storage/store.js';
import { readShardFiles, withShardFiles } from '../../src/slack/results/shard-files.js';
import { dryRun, edit } from '../burn-in/support.js';
import { PROFILE, profileOf } from '../profile/support.js';
import { selectIn } from '../selection/support.js';
import { hasChromium, LAUNCH_OPTIONS } from '../support/parts.js';
import { createProject } from '../support/project.js';
import { SHOP } from './shop.mjs';

test("a shard's note of version 1 gives its funnel and verdicts", () => {
  expect(withShardFiles({ status: 'passed' }, readShardFiles(import.meta.dirname))).toMatchObject({
    status: 'passed',
    burnIn: { funnel: { selected: 2 }, tests: [{ file: 'a.spec.ts', title: 'a works', runs: 3, verdict: 'stable' }] },
  });
});

const stored = (name: string) => readFileSync(new URL(name, import.meta.url));
const FRUIT = Object.fromEntries(
  ['apple', 'pear'].flatMap((name) => [
    [`${name}.js`, `function ${name}() { return '${name}'.trim(); }`],
    [`${name}.spec.js`, `require('@playwright/test').test('${name}', () => {});`],
  ]),
);

test('a profile of version 1 selects, also once parts of both versions are merged into it', async () => {
  const newer = profileOf([{ title: 'apple', spec: 'apple.spec.js', loaded: '0', ran: '0', calls: '0' }], {
    version: 2,
    files: ['pear.js'],
    functions: [['other', 'pear']],
    part: { current: 1, total: 2, unfiltered: true },
  });
  const parts = { 'profile.part-1-of-2.json': newer, 'profile.part-2-of-2.json': stored('profile.part-2-of-2.json') };
  const project = createProject({ ...FRUIT, ...parts, [PROFILE]: stored('profile.json') });
  edit(project, { 'pear.js': ['trim', 'trimEnd'] });
  expect((await dryRun(project)).picked).toEqual(['pear']);

  expect((await project.pwlabs(['profile', 'merge', ...Object.keys(parts)])).code).toBe(0);

  expect(project.json(PROFILE).version).toBe(2);
  expect((await dryRun(project)).picked).toEqual(['pear']);
});

test('a profile of version 2 opens whole, and selects by function', async () => {
  const project = createProject({ ...SHOP, [PROFILE]: stored('profile.v2.json') });
  expect(formatProfile(readProfile(project.dir))).toBe(stored('profile.v2.json').toString());

  const playwright = { webServer: { command: 'node server.js' } };
  for (const [file, change, picked] of [
    ['cart.js', ['push', 'unshift'], ['cart: cart › adds']],
    ['cart.js', ['sum + price', 'price + sum'], ['cart: cart › sums']],
    ['routes.js', ['cart.clear()', 'cart.clear(0)'], ['cart: clears']],
    ['cart.js', ['#prices = []', '#prices = [1]'], ['cart']],
  ]) {
    edit(project, { [file]: change });
    expect((await selectIn(project, { playwright })).picked, change[0]).toEqual(picked);
    project.write({ [file]: SHOP[file] });
  }
});

test("a profile's part of version 1 merges", async () => {
  const name = 'profile.part-1-of-2.json';
  const project = createProject({ 'a.spec.ts': '', [name]: stored(name) });
  expect((await project.pwlabs(['profile', 'merge', name])).code).toBe(0);
  expect(project.json('.pwlabs/profile.json').tests).toMatchObject([{ spec: 'a.spec.ts', title: ['a works'] }]);
});

test.runIf(hasChromium())('a session and a recording with a password, both of version 1, need no app', async () => {
  const users = { ann: { name: 'ann', password: 'open-sesame-1' } };
  const project = createProject({
    'pwlabs.config.json': { auth: { login: { path: '/login' }, users, defaultUser: 'ann' } },
    'playwright.config.ts': `export default { use: { baseURL: 'http://127.0.0.1:4000', launchOptions: ${LAUNCH_OPTIONS} } };`,
    '.auth/local/ann/storage-state.json': stored('storage-state.json'),
    'har-files/a.spec.ts/login.har': stored('login.har'),
    'a.spec.ts': `import { expect, test } from 'pwlabs';
      test('plays', async ({ page, context, networkRecorder }) => {
        await networkRecorder.setup(context, { forceMode: 'playback', harFile: { baseName: 'login' } });
        expect(await context.cookies()).toMatchObject([{ name: 'sid' }]);
        await page.goto('/');
        const post = async () => (await fetch('/form', { method: 'POST', body: 'password=open-sesame-1' })).text();
        expect(await page.evaluate(post)).toBe('welcome');
      });`,
  });
  const { code, output } = await project.pwlabs(['test']);
  expect([code, /1 passed/.test(output)], output).toEqual([0, true]);
  expect((await project.pwlabs(['auth', 'status'])).stdout).toMatch(/ann .* cookie sid/);
});
