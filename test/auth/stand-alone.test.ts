import { readdirSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createProject } from '../support/project.js';
import { createSuite, expectPassed, PASSWORD, spec, startApp } from './app.js';

const FILE = '.auth/local/admin/storage-state.json';

function provider(app, more = '') {
  return `{ async manageAuthToken(request, { userIdentifier: name, userPassword: password = ${JSON.stringify(PASSWORD)} }) {
    const reply = await fetch('${app.url}/api/token', { method: 'POST', body: JSON.stringify({ name, password }) });
    if (!reply.ok) throw new Error('refused ' + password);
    return { cookies: [{ name: 'sid', value: (await reply.json()).data.token, url: '${app.url}' }] };
  }, ${more} }`;
}

/** Each process asks for one user. Playwright takes long to load and this provider does not need it, hence the paths. */
function askers(app, more?) {
  const project = createProject({
    'ask.cjs': `
      const dist = require('path').dirname(require.resolve('pwlabs'));
      require(dist + '/auth/settings.js').setAuthProvider(${provider(app, more)});
      console.log('asking');
      require(dist + '/auth/api/stand-alone.js')
        .getAuthToken({}, { userIdentifier: 'admin', userPassword: process.argv[2] })
        .then(({ cookies }) => console.log(cookies[0].value), (error) => console.log(error.message));`,
  });
  const start = (...args) => project.startNode(['ask.cjs', ...args]);
  /** No login is answered until all are asking. Gives their different answers. */
  async function together(processes, ...args) {
    const all = Array.from({ length: processes }, () => start(...args));
    const asking = Promise.all(all.map((one) => one.waitFor('asking')));
    app.beforeLogin = () => asking;
    return [...new Set(await Promise.all(all.map(async ({ done }) => (await done).output)))];
  }
  return { project, start, together };
}

test('8 cold processes cause 1 login, the next 8 cause 0, and an expiry or a cut-off file causes 1', async () => {
  const app = await startApp();
  const { project, together } = askers(app);
  expect([await together(8), app.logins.length]).toEqual([[expect.stringContaining('eyJ')], 1]);
  expect([(await together(8)).length, app.logins.length]).toEqual([1, 1]);

  const stored = project.json(FILE);
  project.write({ [FILE]: { ...stored, pwlabs: { ...stored.pwlabs, expiresAt: stored.pwlabs.createdAt } } });
  expect([(await together(8)).length, app.logins.length]).toEqual([1, 2]);
  project.write({ [FILE]: project.read(FILE).slice(0, -20) });
  expect([(await together(2)).length, app.logins.length]).toEqual([1, 3]);
});

test('files are private, and git does not see them', async () => {
  const { project, start } = askers(await startApp());
  project.write({ '.auth/.gitignore': '# mine\n' });
  await start().done;
  const modes = ['.auth', '.auth/local', '.auth/local/admin', FILE].map(
    (file) => statSync(project.path(file)).mode & 0o777,
  );
  expect(modes).toEqual([0o700, 0o700, 0o700, 0o600]);
  expect(readdirSync(project.path('.auth/local/admin'))).toEqual(['storage-state.json']);
  expect([project.git('status', '--porcelain'), project.read('.auth/.gitignore')]).toEqual(['', '*\n# mine\n']);
});

test('the lock of a killed holder goes to exactly one of those who wait', async () => {
  const app = await startApp();
  const { start } = askers(app);
  app.beforeLogin = () => (app.logins.length === 1 ? new Promise(() => {}) : undefined);
  const holder = start();
  await expect.poll(() => app.logins).toHaveLength(1);
  const waiting = Array.from({ length: 7 }, () => start());
  await Promise.all(waiting.map((one) => one.waitFor('asking')));
  holder.kill('SIGKILL');
  await Promise.all(waiting.map((one) => one.waitFor('eyJ')));
  expect(app.logins).toHaveLength(2);
});

// A request's default timeout is 30 s.
test('a login that takes 32 s keeps its lock, and outlasts the timeouts of tests and requests', async () => {
  const app = await startApp();
  app.beforeLogin = () => new Promise((resolve) => setTimeout(resolve, 32_000));
  const auth = { login: { path: '/api/login' }, users: { a: { name: 'a', password: PASSWORD } }, eager: false };
  const body = `test('asUser', async ({ asUser }) => expect(await who((await asUser('a')).request)).toBe('a'));
    test.describe(() => {
      test.use({ authOptions: { userIdentifier: 'a' } });
      test('request', async ({ request }) => expect(await who(request)).toBe('a'));
    });`;
  const project = createSuite(app, auth, { 'a.spec.ts': spec(body, 'pwlabs/auth') });
  expectPassed(await project.pwlabs(['test', '--fully-parallel', '--workers=2', '--timeout=30000']), 2);
  expect(app.logins).toEqual(['a']);
});

test("a provider's isTokenExpired decides, and is given the state or the token", async () => {
  const app = await startApp();
  const isTokenExpired = `isTokenExpired(given) { console.log(typeof given); return require('fs').existsSync('expired'); }`;
  const { project, start } = askers(app, `${isTokenExpired}, expiryCheck: process.argv[3]`);
  expect((await start().done).stdout).toContain('object');
  project.write({ expired: '' });
  const { stdout, stderr } = await start().done;
  expect([stdout.includes('eyJ'), stderr.includes('counts as expired'), app.logins.length]).toEqual([true, true, 2]);
  expect((await start(PASSWORD, 'token').done).stdout).toContain('string');
});

test('the stand-alone functions work with no CLI, and say so when there is no provider', async () => {
  const app = await startApp();
  const project = createSuite(
    app,
    undefined,
    {
      'provider.ts': `export default ${provider(
        app,
        `extractToken: ({ cookies }) => 'raw ' + cookies[0].name, getBaseUrl: ({ environment }) => environment === 'qa' ? 'http://127.0.0.1:1' : undefined,
      clearToken: ({ userIdentifier }) => console.log('cleared ' + userIdentifier), extractCookies: (value) => [{ name: 'own', value }]`,
      )};`,
      'setup.ts': `
      import assert from 'node:assert';
      import * as auth from 'pwlabs/auth';
      import provider from './provider';
      export default async () => {
        for (const name of ['authGlobalInit', 'getAuthToken', 'clearAuthToken', 'createAuthFixtures',
          'applyUserCookiesToBrowserContext', 'applyUserStorageToBrowserContext']) {
          await assert.rejects(async () => auth[name](), new RegExp(name + '.*setAuthProvider'));
        }
        auth.configureAuthSession({ authStoragePath: 'sessions', debug: true });
        auth.authStorageInit();
        auth.setAuthProvider(provider);
        await auth.authGlobalInit({ userIdentifiers: ['default', 'admin'] });
      };`,
      'a.spec.ts': `
      import { expect, test as base } from '@playwright/test';
      import * as auth from 'pwlabs/auth';
      import provider from './provider';
      import { who } from './who';
      auth.setAuthProvider(provider);
      const test = base.extend(auth.createAuthFixtures());
      test('default', async ({ request, authToken }) => {
        expect([await who(request), authToken]).toEqual(['default', 'raw sid']);
        expect((await auth.getAuthToken(request, { userIdentifier: 'admin' })).cookies).toHaveLength(1);
        const ids = { environment: 'local', userIdentifier: 'admin' };
        expect(auth.getTokenFilePath(ids)).toBe(__dirname + '/sessions/local/admin/storage-state.json');
        expect(auth.getTokenFilePath({ ...ids, tokenFileName: 'a.json' })).toBe(__dirname + '/sessions/local/admin/a.json');
      });
      test.describe(() => {
        test.use({ authOptions: { environment: 'qa' }, authSessionEnabled: false });
        test("the provider's other hooks", async ({ baseURL }) => {
          const added = [];
          await auth.applyUserCookiesToBrowserContext({ addCookies: (cookies) => added.push(...cookies) }, 'given');
          expect([baseURL, added, auth.clearAuthToken({ userIdentifier: 'x' })]).toMatchObject(['http://127.0.0.1:1', [{ name: 'own', value: 'given' }], false]);
        });
      });
      test.describe(() => {
        test.use({ authOptions: { userIdentifier: 'locked', userPassword: process.env.GUESS } });
        for (const title of '12') test(title, () => {});
      });`,
    },
    { config: `globalSetup: './setup.ts',` },
  );

  const { output } = await project.playwright(['test'], { env: { GUESS: 'wr0ng' } });
  expect(output).toContain('logging in "admin" in environment "local": there is no stored session.');
  expect(output).toContain('could not log in "locked" in environment "local": refused ••••••••');
  expect(output).toMatch(/cleared x[\s\S]*2 failed[\s\S]*2 passed/);
  expectPassed(await project.playwright(['test', '-g', 'default']), 1);
  expect([app.logins.toSorted(), project.exists('.auth')]).toEqual([['admin', 'default', 'locked'], false]);
});
