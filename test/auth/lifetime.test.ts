import { describe, expect, test } from 'vitest';
import { shared } from '../support/outcomes.js';
import { hasChromium } from '../support/parts.js';
import { COOKIE_LOGIN, createSuite, expectPassed, spec, startApp, TOKEN_LOGIN, USERS } from './app.js';

const SHOPPER = { login: COOKIE_LOGIN, users: { shopper: USERS.shopper }, defaultUser: 'shopper' };
const STILL_IN = `async ({ request }) => expect(await who(request)).toBe('shopper')`;

/** Some tests, each followed by one that needs the session. */
const inTurn = (bodies: string[]) =>
  bodies.map((body, at) => `test('does ${at}', async ${body}); test('after ${at}', ${STILL_IN});`).join('\n');

async function loginsAfter(bodies, auth) {
  const app = await startApp();
  const project = createSuite(app, { ...SHOPPER, ...auth }, { 'a.spec.ts': spec(inTurn(bodies), 'pwlabs/auth') });
  expectPassed(await project.pwlabs(['test']), 2 * bodies.length);
  return app.logins;
}

/** Groups of tests that share one run, in this order. The run's first login counts for the first group. */
const GROUPS = {
  rotations: inTurn([
    `({ request }) => void (await request.get('/api/rotate'))`,
    `({ request }) => void (await request.get('/api/rotate?to=/'))`,
    `({ page }) => void (await page.goto('/api/rotate'))`,
    `({ page, context }) => { await page.goto('/api/rotate'); await context.close(); }`,
    `({ asUser }) => void (await (await asUser('shopper')).request.get('/api/rotate'))`,
    `({ context, authToken }) => expect(await context.cookies()).toMatchObject([{ value: authToken }])`,
  ]),
  logouts: inTurn([
    `({ request }) => void (await request.post('/api/leave'))`,
    `({ page }) => void (await page.goto('/api/leave'))`,
    `({ page }) => void (await page.goto('/api/logout'))`,
    `({ request }) => void (await request.post('/api/login', { data: ${JSON.stringify(USERS.admin)} }))`,
  ]),
  own: `test.describe(() => {
      test.use({ authOptions: { sessionScope: 'test' } });
      for (const title of '12') test(title, async ({ request, authToken }) => {
        expect([await who(request), (await request.storageState()).cookies[0].value]).toEqual(['shopper', authToken]);
        await request.get('/api/logout');
      });
    });
    test('shared', ${STILL_IN});`,
};

describe.runIf(hasChromium())('with no validate', () => {
  /** Runs all groups at once. Gives the logins of each. */
  const logins = shared(async () => {
    const app = await startApp();
    const groups = Object.entries(GROUPS).map(
      ([name, tests]) =>
        `test.describe('${name}', () => { ${tests} test.afterAll(() => fetch('${app.url}/end/${name}')); });`,
    );
    expectPassed(
      await createSuite(app, SHOPPER, { 'a.spec.ts': spec(groups.join('\n'), 'pwlabs/auth') }).pwlabs(['test']),
      23,
    );
    const byGroup = {};
    const names = [];
    for (const { path, body } of app.requests) {
      if (path === '/api/login') names.push(JSON.parse(body).name);
      if (path.startsWith('/end/')) byGroup[path.slice('/end/'.length)] = names.splice(0);
    }
    return byGroup;
  });

  test('a cookie that rotates is kept, with no new login and no other cookie', async () => {
    expect((await logins()).rotations).toEqual(['shopper']);
  });

  test('a session is replaced after a logout, or a login as someone else', async () => {
    expect((await logins()).logouts).toEqual(['shopper', 'shopper', 'shopper', 'admin', 'shopper']);
  });

  test('a test can have a session of its own, and end it', async () => {
    expect((await logins()).own).toEqual(['shopper', 'shopper']);
  });
});

test('a header token is replaced after a logout', async () => {
  const bodies = [
    `({ request }) => void (await request.post('/api/logout'))`,
    `({ request }) => void (await request.post('/graphql', { data: { query: 'mutation { logoutAll }' } }))`,
  ];
  expect(await loginsAfter(bodies, { login: TOKEN_LOGIN })).toHaveLength(3);
});

test('a session that dies unseen fails one test, also with a provider that reads the stored file', async () => {
  const provider = `import { existsSync, readFileSync } from 'node:fs';
    import { getTokenFilePath } from 'pwlabs/auth';
    export default { async manageAuthToken(request, options) {
      if (existsSync(getTokenFilePath(options))) return JSON.parse(readFileSync(getTokenFilePath(options), 'utf8'));
      await request.post('/api/login', { data: ${JSON.stringify(USERS.shopper)} });
      return request.storageState();
    } };`;
  const body = `test('ends it', async ({ request }) => void (await request.post('/api/forget')));
    for (const title of '12') test(title, ${STILL_IN});`;
  const auth = { provider: './provider.ts', defaultUser: 'shopper' };
  const project = createSuite(await startApp(), auth, { 'provider.ts': provider, 'a.spec.ts': spec(body) });
  expect((await project.pwlabs(['test'])).stdout).toMatch(/1 failed[\s\S]*2 passed/);
});

describe('validate', () => {
  test.runIf(hasChromium())(
    'is asked when the cookies are gone and after a 401, and keeps a session that works',
    async () => {
      const bodies = [
        `({ context }) => context.clearCookies()`,
        `({ request }) => { await request.get('/api/forget'); await request.get('/api/me'); }`,
        `({ page }) => { await page.goto('/api/forget'); await page.goto('/api/me'); }`,
      ];
      expect(await loginsAfter(bodies, { validate: '/api/me' })).toHaveLength(3);
    },
  );

  test('is asked before a retry, also as a function in the config', async () => {
    const app = await startApp();
    const body = `test('retried', async ({ request }, { retry }) => {
      if (!retry) await request.get('/api/forget');
      expect(await (await request.get('/')).text()).toContain('shopper');
    });`;
    const auth = `{ ...${JSON.stringify(SHOPPER)}, validate: async ({ request }) => (await request.get('/api/me')).ok() }`;
    const project = createSuite(app, auth, { 'a.spec.ts': spec(body) });
    const { code, output } = await project.pwlabs(['test', '--retries=1']);
    expect([code, app.logins.length], output).toEqual([0, 2]);
  });
});

test('a logout in the last test is remembered for the next run', async () => {
  const app = await startApp();
  const body = `test('leaves', async ({ request }) => { expect(await who(request)).toBe('shopper'); await request.get('/api/leave'); });`;
  const project = createSuite(app, SHOPPER, { 'a.spec.ts': spec(body) });
  expectPassed(await project.pwlabs(['test']), 1);
  expect((await project.pwlabs(['auth', 'status'])).stdout).toContain('in doubt');
  expectPassed(await project.pwlabs(['test']), 1);
});

test('each worker can have a session of its own, which is stored, shown and cleared', async () => {
  const app = await startApp();
  const body = `for (const title of '123456') test(title, async ({ request }) => {
    for (let turn = 0; turn < 20; turn++) expect((await (await request.get('/api/rotate')).json()).name).toBe('shopper');
  });`;
  const project = createSuite(app, { ...SHOPPER, sessionScope: 'worker' }, { 'a.spec.ts': spec(body) });
  for (const _ of [1, 2]) expectPassed(await project.pwlabs(['test', '--fully-parallel', '--workers=2']), 6);
  expect(app.logins).toHaveLength(2);
  expect((await project.pwlabs(['auth', 'status'])).stdout).toMatch(
    /shopper \(worker-0\) +local +valid.*\nshopper \(worker-1\)/,
  );
  expect((await project.pwlabs(['auth', 'clear'])).stderr).toContain('removed 2 sessions');
});

test("clearAuthToken() clears the running test's user and environment, and changed options do not last", async () => {
  const app = await startApp();
  const body = `import { clearAuthToken } from 'pwlabs/auth';
    const steps = (name) => {
      test('clears', async ({ request, authOptions }) => {
        await request.get('/api/forget');
        expect(clearAuthToken()).toBe(true);
        authOptions.userIdentifier = 'nobody';
      });
      test('next', async ({ request }) => expect(await who(request)).toBe(name));
    };
    test.describe('pool', () => steps('shopper'));
    test.describe('named', () => { test.use({ authOptions: { userIdentifier: 'admin' } }); steps('admin'); });`;
  const auth = { login: COOKIE_LOGIN, users: USERS, pool: ['shopper'] };
  const project = createSuite(
    app,
    auth,
    { 'a.spec.ts': spec(body, 'pwlabs/auth') },
    { use: `authOptions: { environment: 'qa' }` },
  );
  expectPassed(await project.pwlabs(['test']), 4);
});

test.runIf(hasChromium())(
  'sessionStorage stays empty after a logout, whatever the tab is named, and in later tabs',
  async () => {
    const [app, other] = [await startApp(), await startApp()];
    const auth = `{ users: { shopper: {} }, defaultUser: 'shopper', token: { sessionStorage: 'user', path: 'key' },
    async login({ page }) { await page.goto('/'); await page.evaluate(() => { sessionStorage.user = '{"key":"first"}'; }); } }`;
    const body = `const stored = async (page) => { await page.goto('/'); return page.evaluate(() => sessionStorage.user ?? 'none'); };
    test('logs out', async ({ page, context, authToken }) => {
      const second = await context.newPage();
      expect([authToken, await stored(page), await stored(second)]).toEqual(['first', '{"key":"first"}', '{"key":"first"}']);
      await second.evaluate(() => { sessionStorage.user = 'renewed'; });
      await page.evaluate(() => { sessionStorage.clear(); localStorage.clear(); window.name = 'new'; });
      await page.goto('${other.url}');
      expect([await stored(page), await stored(second), await stored(await context.newPage())]).toEqual(['none', 'renewed', 'none']);
      const [popup] = await Promise.all([page.waitForEvent('popup'), page.evaluate(() => void open('/'))]);
      expect(await popup.evaluate(() => sessionStorage.length)).toBe(0);
    });`;
    const project = createSuite(app, auth, { 'a.spec.ts': spec(body, 'pwlabs/auth') });
    expectPassed(await project.pwlabs(['test']), 1);
    expect((await project.pwlabs(['auth', 'status'])).stdout).toContain('sessionStorage user › key');
  },
);

test.runIf(hasChromium())('a header token works in a reused context, and is gone for the next user', async () => {
  const body = `for (const title of '12') test(title, async ({ page }) => expect(await shown(page)).toBe('shopper'));
    test.describe(() => {
      test.use({ authOptions: { userIdentifier: 'admin' } });
      test('admin', async ({ page }) => expect(await shown(page)).toBe('admin'));
    });
    test.describe(() => {
      test.use({ authSessionEnabled: false });
      test('out', async ({ page }) => expect([await shown(page), await who(page.request)]).toEqual(['nobody', 'nobody']));
    });`;
  const project = createSuite(
    await startApp(),
    { ...SHOPPER, login: TOKEN_LOGIN, users: USERS },
    { 'a.spec.ts': spec(body) },
  );
  expectPassed(await project.pwlabs(['test', '--timeout=30000'], { env: { PW_TEST_REUSE_CONTEXT: '1' } }), 4);
});

test('a password in YAML keeps its spelling', async () => {
  const app = await startApp();
  const yaml = `auth:
  login: { path: /api/login }
  ttl: 0x1000
  users:
    ann: { password: 012345, passcode: 123456, version: 1.10, id: 7, admin: true }`;
  const { stderr } = await createSuite(app, undefined, { 'pwlabs.config.yaml': yaml }).pwlabs(['auth', 'login']);
  expect(JSON.parse(app.requests[0]?.body ?? stderr)).toEqual({
    password: '012345',
    passcode: '123456',
    version: '1.10',
    id: 7,
    admin: true,
  });
});
