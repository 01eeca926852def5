import { describe, expect, test } from 'vitest';
import { freePort } from '../../../scripts/shop.mjs';
import { TEST } from '../../burn-in/support.js';
import { shared } from '../../support/outcomes.js';
import { LAUNCH_OPTIONS } from '../../support/parts.js';
import { createProject } from '../../support/project.js';
import { PROFILE, testsOf } from '../support.js';

const VITE = 'node ../node_modules/vite/bin/vite.js';
const picture = (width: number) => `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="1"/>`;
const APP = {
  '.gitignore': 'test-results\ndist\n.vite\nnode_modules\n',
  'package.json': { private: true, type: 'module', devDependencies: { vite: '*' } },
  'vite.config.js': `export default { cacheDir: '.vite', resolve: { alias: { '@': '/src' } },
    build: { sourcemap: true, cssCodeSplit: !process.env.ONE_SHEET } };`,
  'index.html': '<!doctype html><body><script type="module" src="/src/main.js"></script></body>',
  'public/dot.svg': picture(1),
  'src/main.js': `const views = import.meta.glob('./views/*.js');
views[\`./views\${location.pathname}.js\`]().then((view) => { document.body.innerHTML = view.render(); });`,
  'src/views/about.js': `import { LIMIT } from '../limits.js';
export const render = () => \`<h1>About \${LIMIT}</h1><img src="/dot.svg">\`;`,
  'src/views/cart.js': `import '@/cart.css';
import icon from '../icon.svg';
import { clamp } from '../limits.js';
import styles from '../row.module.css';
import terms from '../terms.txt?raw';
import words from '../words.json';
import manifest from '../../package.json';
export const render = () => \`<h1 class="\${styles.row}">\${words.cart} \${clamp(history.length + 9)}</h1>\${terms + manifest.type}<img src="\${icon}">\`;`,
  'src/limits.js': 'export const LIMIT = 5;\nexport function clamp(n) { return Math.min(n, LIMIT); }',
  'src/cart.css': '@import "./tokens.css";\n.basket { letter-spacing: var(--gap); }',
  'src/tokens.css': ':root { --gap: 1px; }',
  'src/row.module.css': '.row { display: flex; }',
  'src/icon.svg': picture(2),
  'src/terms.txt': 'No refunds',
  'src/words.json': { cart: 'Cart' },
  'tests/app.spec.js': `${TEST}
for (const [name, heading] of [['about', 'About 5'], ['cart', 'Cart 5']]) {
  test(name, async ({ page }) => {
    await page.goto('/' + name);
    await expect(page.locator('h1')).toHaveText(heading);
    await expect(page.locator('img')).toHaveJSProperty('complete', true);
  });
}`,
};

async function record(command: string, env = {}, args: string[] = []) {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const project = createProject({
    ...APP,
    'playwright.config.js': `export default { testDir: 'tests', workers: 1, timeout: 90_000, expect: { timeout: 60_000 },
      use: { baseURL: '${url}', launchOptions: ${LAUNCH_OPTIONS} },
      webServer: { command: '${command} --host 127.0.0.1 --port ${port}', url: '${url}', timeout: 120_000 } };`,
  });
  const { code, output } = await project.pwlabs(['test', '--record', ...args], { env });
  expect(code, output).toBe(0);
  return { output, profile: project.json(PROFILE) };
}

const BUILT = `${VITE} build && ${VITE} preview`;

describe.each([
  ['in development', VITE],
  ['built', BUILT],
])('a Vite app %s', (_, command) => {
  const recorded = shared(() => record(command));

  test.each([
    ['src/cart.css', ['cart']],
    ['src/tokens.css', ['cart']],
    ['src/row.module.css', ['cart']],
    ['src/words.json', ['cart']],
    ['src/terms.txt', ['cart']],
    ['src/icon.svg', ['cart']],
    ['public/dot.svg', ['about']],
    // A build inlines the constant, and the page then loads no part of its file.
    ['src/limits.js', ['about', 'cart']],
    ['vite.config.js', ['about', 'cart']],
    // One page imports it, but any test may rest on it.
    ['package.json', []],
  ])('%s counts for %j', async (file, tests) => {
    expect(testsOf((await recorded()).profile, file)).toEqual(tests);
  });

  test('a function counts for the test that ran it, though the server has read its file', async () => {
    const { profile, output } = await recorded();

    expect(testsOf(profile, 'src/limits.js', 'clamp')).toEqual(['cart']);
    expect(output).not.toMatch(/pwlabs: warning|not recorded|stays untraced/);
  });
});

test('a style sheet that is bundled with all others counts for a page, though no test of the run imports it', async () => {
  // The build is not recorded, as one that an earlier step of CI makes is not.
  const { profile } = await record(`NODE_OPTIONS= ${BUILT}`, { ONE_SHEET: '1' }, ['--grep=about']);

  expect(testsOf(profile, 'src/cart.css')).toEqual(['about']);
});
