import { describe, expect, test } from 'vitest';
import { freePort } from '../../../scripts/shop.mjs';
import { edit, TEST } from '../../burn-in/support.js';
import { selectByConfig } from '../../selection/support.js';
import { shared } from '../../support/outcomes.js';
import { LAUNCH_OPTIONS } from '../../support/parts.js';
import { createProject } from '../../support/project.js';
import { PROFILE, serve, testsOf } from '../support.js';

async function record(files, config = {}) {
  const project = createProject({
    ...files,
    'playwright.config.js': `export default { testDir: 'tests', workers: 1, ...${JSON.stringify(config)},
      use: { baseURL: ${JSON.stringify(config.webServer?.url)}, launchOptions: ${LAUNCH_OPTIONS} } };`,
  });
  const { code, output } = await project.pwlabs(['test', '--record']);
  expect(code, output).toBe(0);
  return { project, output, profile: project.json(PROFILE) };
}

describe('a file that a web server reads', () => {
  const asks = (title: string, address = title) =>
    `test('${title}', async ({ request }) => expect(await request.get('/${address}')).toBeOK());`;
  const recorded = shared(async () => {
    const port = await freePort();
    const files = {
      'server.js': `const fs = require('node:fs');
const settings = fs.readFileSync('data/settings.txt');
for (const name of ['en']) require('./data/' + name + '.json');
let prices, warm;
const load = (name) => fs.readFileSync('data/' + name + '.txt', 'utf8');
function getPrices() { prices ??= load('prices'); return prices; }
const parts = {};
function part(name) { return parts[name] ??= load(name); }
const routes = {
  '/': () => (warm ??= load('warm')) && '',
  '/cart': () => getPrices(),
  '/checkout': () => getPrices(),
  '/one': () => part('layout') + part('one'),
  '/two': () => part('layout') + part('two'),
  '/stock': () => require('reader')('public/stock.css'),
  '/rates': () => JSON.stringify(require('./data/rates.json')),
  '/tax': () => require('./tax.js').tax(),
  '/vat': () => require('./tax.js').vat(),
};
let inline;
require('node:http').createServer(async ({ url }, response) => {
  if (url === '/inline') response.end((inline ??= fs.readFileSync('data/inline.txt')));
  else if (url.startsWith('/view/')) response.end((await fs.promises.readFile('views/' + url.slice(6) + '.html', 'utf8')).trim());
  else if (routes[url]) response.end(routes[url]());
  else if (fs.existsSync('public' + url)) fs.createReadStream('public' + url).pipe(response.setHeader('content-type', url.endsWith('.css') ? 'text/css' : url.endsWith('.js') ? 'text/javascript' : 'text/html'));
  else response.writeHead(404).end();
}).listen(${port}, '127.0.0.1');`,
      'tax.js': `function rate() { return Math.sign(1); }\nconst RATE = rate();\nexports.tax = () => 'tax' + RATE;\nexports.vat = () => 'vat' + RATE;`,
      'data/settings.txt': 'settings',
      'data/prices.txt': 'prices',
      'data/inline.txt': 'inline',
      ...Object.fromEntries(['layout', 'one', 'two', 'warm'].map((name) => [`data/${name}.txt`, name])),
      'data/en.json': { yes: 'yes' },
      'data/rates.json': { rate: 1 },
      'views/a.html': 'a\n',
      'views/b.html': 'b\n',
      'public/page.html':
        '<link rel="stylesheet" href="/page.css"><link rel="stylesheet" href="/stock.css"><script src="/shared.js"></script>',
      'public/light.css': '.light {}',
      'public/dark.css': '.dark {}',
      'public/shared.js': 'self.shared = true;',
      'public/worker.js': `importScripts('/shared.js');`,
      'public/stock.css': 'b { color: red; }',
      'node_modules/reader/index.js': `module.exports = (file) => require('node:fs').readFileSync(file, 'utf8').length + ' bytes';`,
      'public/page.css': 'p { color: red; }',
      'tests/a.spec.js': `${TEST} ${['view/a', 'view/b', 'cart', 'checkout', 'one', 'two', 'inline', 'rates', 'tax', 'vat'].map((title) => asks(title)).join('\n')}
        ${asks('inline again', 'inline')} ${asks('rates again', 'rates')} ${asks('download', 'page.css')}
        test('stock', ({ page }) => page.goto('/stock'));
        test('worker', async ({ page }) => { await page.goto('/'); await page.evaluate(() => navigator.serviceWorker.register('/worker.js').then(() => {})); });
        for (const name of ['light', 'dark']) test(name, async ({ page }) => {
          await page.route('**/theme.css', (route) => route.fulfill({ contentType: 'text/css', body: '.' + name + ' {}' }));
          await page.goto('/');
          await page.addStyleTag({ url: '/theme.css' });
        });
        test('page', ({ page }) => page.goto('/page.html'));`,
    };
    return record(files, { webServer: { command: 'node server.js', url: `http://127.0.0.1:${port}` } });
  });

  test.each([
    ['for each request', 'views/b.html', ['view/b']],
    ['to serve it', 'public/page.html', ['page']],
    ['to serve it, also to no page', 'public/page.css', ['download', 'page']],
    ['to serve it, also to a service worker', 'public/shared.js', ['page', 'worker']],
    ['once for an address', 'data/inline.txt', ['inline', 'inline again']],
    ['once, in a function that caches', 'data/prices.txt', ['cart', 'checkout']],
    ['once, by a cache that reads another file for the next test', 'data/layout.txt', ['one', 'two']],
    ['by a late `require`', 'data/rates.json', ['rates', 'rates again']],
  ])('%s counts for the tests that rest on it', async (_, file, tests) => {
    expect(testsOf((await recorded()).profile, file)).toEqual(tests);
  });

  test('through a package counts for the test that asked, though another page fetches the file', async () => {
    expect(testsOf((await recorded()).profile, 'public/stock.css')).toContain('stock');
  });

  test('is told from another that the same address gave to an earlier test', async () => {
    expect(testsOf((await recorded()).profile, 'public/dark.css')).toEqual(['dark']);
  });

  test('at start-up counts for every test', async () => {
    const { profile } = await recorded();

    expect(testsOf(profile, 'data/settings.txt')).toHaveLength(profile.tests.length);
    expect(testsOf(profile, 'data/en.json')).toHaveLength(profile.tests.length);
    // It was read for Playwright's check that the server is ready.
    expect(testsOf(profile, 'data/warm.txt')).toHaveLength(profile.tests.length);
  });

  test('of a module that is imported late, what sets it up counts for later tests too, and the rest does not', async () => {
    const { profile } = await recorded();

    expect(testsOf(profile, 'tax.js', 'rate')).toEqual(expect.arrayContaining(['tax', 'vat']));
    expect(testsOf(profile, 'tax.js', 'exports.tax')).toEqual(['tax']);
  });
});

describe('a file that a worker reads', () => {
  const imports = `import { test } from '../fixtures.js'; import fs from 'node:fs';`;
  const recorded = shared(() =>
    record({
      'tests/fixtures.js': `import { test as base } from '@playwright/test'; import fs from 'node:fs'; import path from 'node:path';
export const test = base.extend({
  subject: ({}, use, { file }) => use(fs.readFileSync(path.join(path.dirname(file), 'subject.js'), 'utf8')),
  account: [({}, use) => use(fs.readFileSync('data/account.txt')), { scope: 'worker' }],
});`,
      'tests/a/a.spec.js': `${imports} const table = fs.readFileSync('data/table.txt');
        test('a', ({ subject }) => {}); test('plain', () => {});`,
      'tests/a/subject.js': 'function a() {}',
      'tests/b/b.spec.js': `${imports} const load = (name) => import('../../late/' + name + '.js');
        test('b', ({ subject }) => {});
        test('late', () => load('one')); test('late again', () => load('one'));
        test('copy', ({}, info) => fs.copyFileSync('data/copy.txt', info.outputPath('copy.txt')));
        test('inject', ({ page }) => page.addInitScript({ path: 'late/inject.js' }));
        test('upload', async ({ page }) => { await page.setContent('<input type=file>'); await page.setInputFiles('input', 'data/upload.txt'); });`,
      'tests/b/subject.js': 'function b() {}',
      'tests/c/c.spec.js': `${imports} test('account', ({ account }) => {}); test('account again', ({ account }) => {});`,
      'tests/kept.js': `import fs from 'node:fs';\nconst kept = new Map();
        export const data = (name) => kept.get(name) ?? kept.set(name, fs.readFileSync('data/' + name + '.txt')).get(name);`,
      'tests/a/kept.spec.js': `${imports} import { data } from '../kept.js'; test('kept', () => data('kept'));`,
      'tests/b/kept.spec.js': `${imports} import { data } from '../kept.js'; test('kept again', () => data('kept'));`,
      'tests/a/own.spec.js': `${imports} const own = test.extend({ user: [({}, use) => use(fs.readFileSync('data/user.txt')), { scope: 'worker' }] });
        own('user', ({ user }) => {}); own('user again', ({ user }) => {});`,
      'tests/a/hook.spec.js': `${imports} for (const name of ['top']) require('../../late/' + name + '.js');
        test.beforeAll(() => Promise.all(['hook'].map((name) => import('../../late/' + name + '.js')))); test('hook', () => {});`,
      'late/inject.js': '',
      'late/top.js': '',
      'late/hook.js': '',
      'late/one.js': `require('./two.js');`,
      'late/two.js': 'exports.two = () => {};',
      ...Object.fromEntries(
        ['account', 'table', 'upload', 'kept', 'user', 'copy'].map((name) => [`data/${name}.txt`, name]),
      ),
    }),
  );

  test.each([
    ["in a test's fixture", 'tests/a/subject.js', ['a']],
    ["in a worker's fixture", 'data/account.txt', ['account', 'account again']],
    ["in a worker's fixture that a spec defines", 'data/user.txt', ['user', 'user again']],
    ['in a helper that caches', 'data/kept.txt', ['kept', 'kept again']],
    ['as a spec loads', 'data/table.txt', ['a', 'plain']],
    ['by a late import, at any depth', 'late/two.js', ['late', 'late again']],
    ['by a computed name, as a spec loads', 'late/top.js', ['hook']],
    ['by a computed name, in a hook', 'late/hook.js', ['hook']],
    ['to copy it', 'data/copy.txt', ['copy']],
    ['to run it in a page', 'late/inject.js', ['inject']],
    ['to upload it', 'data/upload.txt', ['upload']],
  ])('%s counts for the tests that rest on it', async (_, file, tests) => {
    expect(testsOf((await recorded()).profile, file)).toEqual(tests);
  });

  test('selects the tests that read it, and those whose records are older than reads', async () => {
    const { project, profile } = await recorded();
    project.commit();
    const selectedBy = async (edits) => {
      edit(project, edits);
      const { picked } = await selectByConfig(project);
      project.git('checkout', '.');
      return picked;
    };
    const tests = profile.tests.map((entry) => (entry.title[0] === 'plain' ? { ...entry, reads: undefined } : entry));
    const older = { [PROFILE]: { ...profile, tests } };
    const inSubject = { 'tests/a/subject.js': ['{}', '{ run(); }'] };

    expect(await selectedBy(inSubject)).toEqual(['a: a']);
    // The fixture's wildcard counts again.
    expect(await selectedBy({ ...older, ...inSubject })).toContain('b: b');
    expect(await selectedBy({ 'data/upload.txt': 'other' })).toEqual(['b: upload']);
    expect(await selectedBy({ ...older, 'data/upload.txt': 'other' })).toContain('a: plain');
  });

  test('the specs and their imports are left to the code graph', async () => {
    expect((await recorded()).profile.files.filter((file) => /spec|fixtures|json|config/.test(file))).toEqual([]);
  });
});

test('a server that a fixture starts is recorded, also if it is killed, and one that ran already is named', async () => {
  const outside = await serve(createProject({ 'index.html': 'elsewhere' }, { git: false }).dir);
  const { profile, output } = await record({
    'server.js': `const routes = { apple: () => 'apple'.trim(), pear: () => 'pear'.trim() };
const server = require('node:http').createServer(({ url }, response) => response.end(routes[url.slice(1)]()));
server.listen(0, '127.0.0.1', () => console.log(server.address().port));`,
    'tests/a.spec.js': `import { test as base, expect } from '@playwright/test'; import { spawn } from 'node:child_process'; import { once } from 'node:events';
async function start({}, use) {
  const child = spawn(process.execPath, ['server.js'], { env: {} });
  await use('http://127.0.0.1:' + String(await once(child.stdout, 'data')).trim());
  child.kill('SIGKILL');
  await once(child, 'exit');
}
const test = base.extend({ own: start, kept: [start, { scope: 'worker' }] });
test('own', async ({ own, request }) => { await request.get(own + '/pear'); expect(process.env.NODE_OPTIONS ?? '').not.toContain('agent'); });
test('restricted', async () => {
  const flag = process.allowedNodeEnvironmentFlags.has('--permission') ? '--permission' : '--experimental-permission';
  expect(await once(spawn(process.execPath, [flag, '--eval', '1'], { env: {} }), 'exit')).toEqual([0, null]);
});
test('outside', ({ page }) => page.goto('${outside}'));
test('apple', ({ kept, request }) => request.get(kept + '/apple'));
test('other', ({ kept, request }) => request.get(kept + '/apple'));`,
  });

  expect(testsOf(profile, 'server.js', 'routes › pear')).toEqual(['own']);
  expect(testsOf(profile, 'server.js', 'routes › apple')).toEqual(['apple', 'other', 'own']);
  expect(output).toContain(`the server on port ${new URL(outside).port}, which tests used, was not recorded.`);
});
