import { describe, expect, test } from 'vitest';
import { copyPackages } from '../../../scripts/sandbox.mjs';
import { freePort } from '../../../scripts/shop.mjs';
import { TEST } from '../../burn-in/support.js';
import { shared } from '../../support/outcomes.js';
import { LAUNCH_OPTIONS } from '../../support/parts.js';
import { createProject } from '../../support/project.js';
import { PROFILE, testsOf } from '../support.js';

const NEXT = 'node_modules/next/dist/bin/next';
const configWith = (more: string) =>
  `export default { agentRules: false, experimental: { agentUpgrade: false }, ${more} };`;
const APP = {
  '.gitignore': 'node_modules\ntest-results\n.next\n.pwlabs\n',
  'package.json': { private: true, dependencies: { next: '*' } },
  'next.config.mjs': configWith('productionBrowserSourceMaps: true'),
  'app/layout.jsx': `import Link from 'next/link';
import './all.css';
export default function Layout({ children }) {
  return <html><body><Link href="/about">To about</Link>{children}</body></html>;
}`,
  'app/all.css': 'a { display: block; }',
  'app/page.jsx': 'export default function Home() { return <h1>Home</h1>; }',
  'app/about/page.jsx': `import words from '../../data/words.json';
import { money } from '../../lib/money.js';
export default function About() { return <h1>{words.about} {money(1)}</h1>; }`,
  'app/cart/page.jsx': `import { connection } from 'next/server';
import { readFile } from 'node:fs/promises';
import { Counter } from './counter.jsx';
export default async function Cart() {
  await connection();
  return <><h1>{await readFile('data/title.txt', 'utf8')}</h1><img alt="" src="/dot.svg" /><Counter /></>;
}`,
  'app/cart/counter.jsx': `'use client';
import { useState } from 'react';
import styles from './counter.module.css';
export function Counter() {
  const [items, setItems] = useState(0);
  function add() { setItems(items + 1); }
  return <button className={styles.big} onClick={add}>{items} items</button>;
}`,
  'app/cart/counter.module.css': '.big { font-size: 30px; }',
  'app/api/route.js': `import { money } from '../../lib/money.js';
export function GET(request) { return Response.json(money(request.nextUrl.search.length)); }`,
  'lib/money.js': 'export function money(amount) { return amount.toFixed(2); }',
  'data/words.json': { about: 'About' },
  'data/title.txt': 'Cart',
  'public/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>',
  'preload.cjs': `process.env.PRELOADED = 'yes';`,
  'tests/app.spec.js': `${TEST}
const shows = (page, text) => expect(page.locator('h1')).toHaveText(text);
/** Only a built app prefetches. */
async function openHome(page) {
  const prefetched = process.env.DEV || page.waitForResponse(/about\\?_rsc/);
  await page.goto('/');
  await prefetched;
}
test('home', async ({ page }) => { await openHome(page); await shows(page, 'Home'); });
test('about', async ({ page }) => { await page.goto('/about'); await shows(page, 'About 1.00'); });
test('link', async ({ page }) => { await openHome(page); await page.getByText('To about').click(); await shows(page, 'About 1.00'); });
test('cart', async ({ page }) => { await page.goto('/cart'); await shows(page, 'Cart'); });
test('click', async ({ page }) => {
  await page.goto('/cart');
  const button = page.getByText('items');
  await expect(async () => { await button.click(); expect(await button.textContent()).not.toBe('0 items'); }).toPass();
});
test('api', async ({ request }) => expect(await (await request.get('/api')).json()).toBe('0.00'));`,
};

async function record(command: string, { buildsFirst = false, env: more = {}, files = {} }) {
  const [port, closed] = [await freePort(), await freePort()];
  const url = `http://127.0.0.1:${port}`;
  const project = createProject({
    ...APP,
    ...files,
    'playwright.config.js': `export default { testDir: 'tests', workers: 1, timeout: 120_000, expect: { timeout: 90_000 },
      use: { baseURL: '${url}', launchOptions: ${LAUNCH_OPTIONS} },
      webServer: { command: '${command} -H 127.0.0.1 -p ${port}', url: '${url}', timeout: 200_000 } };`,
  });
  copyPackages(project.dir, ['next', 'react', 'react-dom']);
  // `next dev` asks the registry for its latest version, and has no setting against that.
  const env = { NEXT_TELEMETRY_DISABLED: '1', npm_config_registry: `http://127.0.0.1:${closed}/`, ...more };
  if (buildsFirst) expect(await project.node([NEXT, 'build'], { env })).toMatchObject({ code: 0 });
  const { code, output } = await project.pwlabs(['test', '--record'], { env });
  project.write({ node_modules: null });
  expect(code, output).toBe(0);
  return { output, profile: project.json(PROFILE) };
}

describe.each([
  ['built before the run', `node ${NEXT} start`, { buildsFirst: true }],
  ['in development', `node ${NEXT} dev`, { env: { DEV: '1', NODE_OPTIONS: '--require ./preload.cjs' } }],
])('a Next.js app %s', (_, command, options) => {
  const recorded = shared(() => record(command, options));

  test('a page counts for the tests that show it, and not for those that prefetch it or wait for the server', async () => {
    const { profile } = await recorded();

    expect(testsOf(profile, 'app/about/page.jsx', 'About')).toEqual(['about', 'link']);
    expect(testsOf(profile, 'app/page.jsx', 'Home')).toEqual(['home', 'link']);
    expect(testsOf(profile, 'app/api/route.js')).toEqual(['api']);
  });

  test('a function counts for a static page as it does for a request', async () => {
    expect(testsOf((await recorded()).profile, 'lib/money.js', 'money')).toEqual(['about', 'api', 'link']);
  });

  test('a handler of a client component counts for the test that ran it', async () => {
    const { profile, output } = await recorded();

    expect(testsOf(profile, 'app/cart/counter.jsx', 'Counter › add')).toEqual(['click']);
    expect(output).toContain("the app's browser code was mapped to");
    expect(output).not.toMatch(/pwlabs: warning|not recorded|stays untraced/);
  });

  test.each([
    ['app/all.css', ['about', 'cart', 'click', 'home', 'link']],
    ['app/cart/counter.module.css', ['cart', 'click']],
    ['data/words.json', ['about', 'link']],
    ['data/title.txt', ['cart', 'click']],
    ['public/dot.svg', ['cart', 'click']],
    ['next.config.mjs', ['about', 'api', 'cart', 'click', 'home', 'link']],
  ])('%s counts for %j', async (file, tests) => {
    expect(testsOf((await recorded()).profile, file)).toEqual(tests);
  });
});

test('without browser source maps, a client component counts whole for each page, and the setting is named', async () => {
  const { profile, output } = await record(`node ${NEXT} build && node ${NEXT} start`, {
    files: { 'next.config.mjs': configWith('') },
  });

  expect(output).toMatch(/the app's browser code was not mapped[\s\S]*productionBrowserSourceMaps/);
  expect(testsOf(profile, 'app/cart/counter.jsx', 'Counter › add')).toEqual(['about', 'cart', 'click', 'home', 'link']);
  // The build ran it too, before any test.
  expect(testsOf(profile, 'app/about/page.jsx', 'About')).toEqual(['about', 'link']);
});

test('Next.js is shown one `--require`, and the process that it starts still loads the others', async () => {
  const project = createProject({
    'a preload.cjs': `globalThis.preloaded = 'yes';`,
    'bin/next': `console.log(process.env.NODE_OPTIONS.match(/--require/g).length, String(require('node:child_process').execSync('node -p preloaded')));`,
  });
  const agent = project.path('../node_modules/pwlabs/dist/profile/server/agent.js');
  const NODE_OPTIONS = `--require "${agent}" --require "./a preload.cjs" --title=kept`;

  expect((await project.node(['bin/next'], { env: { NODE_OPTIONS } })).output.trim()).toBe('1 yes');
});
