import { once } from 'node:events';
import { WebSocket } from 'undici';
import { describe, expect, test } from 'vitest';
import { hasChromium, hasDocker, IMAGES } from '../support/parts.js';
import {
  COOKIE_LOGIN,
  createSuite,
  expectPassed,
  signedInAs,
  spec,
  startApp,
  TOKEN_LOGIN,
  USERS,
  user,
} from './app.js';

const SHOPPER = { users: { shopper: USERS.shopper }, defaultUser: 'shopper' };
const occurrences = (text, part) => text.split(part).length - 1;

test("declared users log in side by side, after the user's global setup, and the next run logs nobody in", async () => {
  const app = await startApp();
  app.accounts = new Set();
  // Neither login is answered until both have arrived.
  app.beforeLogin = () => expect.poll(() => app.logins.length).toBe(2);
  const setup = `export default async () => {
    for (const body of ['admin', 'shopper']) await fetch('${app.url}/api/signup', { method: 'POST', body });
  };`;
  const auth = { login: COOKIE_LOGIN, users: USERS, defaultUser: 'shopper' };
  const project = createSuite(
    app,
    auth,
    { 'setup.ts': setup, ...signedInAs('shopper') },
    { config: `globalSetup: './setup.ts',` },
  );
  expectPassed(await project.pwlabs(['test']), 1);
  expectPassed(await project.pwlabs(['test']), 1);
  expect(app.logins.toSorted()).toEqual(['admin', 'shopper']);
  expect(project.git('status', '--porcelain')).toBe('');
});

test('with eager: false a setup project can create the accounts, and an unused user never logs in', async () => {
  const app = await startApp();
  app.accounts = new Set();
  const files = {
    ...signedInAs('shopper'),
    'accounts.ts': spec(`test('sign up', ({ request }) => request.post('/api/signup', { data: 'shopper' }));`),
  };
  const config = `projects: [{ name: 'setup', testMatch: 'accounts.ts' }, { name: 'main', dependencies: ['setup'] }],`;
  const auth = { login: COOKIE_LOGIN, users: USERS, defaultUser: 'shopper', eager: false };
  expectPassed(await createSuite(app, auth, files, { config }).pwlabs(['test']), 2);
  expect(app.logins).toEqual(['shopper']);
});

test('a session that expires in the middle of a run is renewed before the next test, and so is a cleared one', async () => {
  const app = await startApp({ lifetime: 2 });
  app.beforeLogin = async () => void (app.logins.length > 1 && Object.assign(app, { lifetime: 3600 }));
  const body = `
    import { readFileSync } from 'node:fs';
    import { clearAuthToken, getStorageStatePath } from 'pwlabs/auth';
    const expiry = () => Date.parse(JSON.parse(readFileSync(getStorageStatePath(), 'utf8')).pwlabs.expiresAt);
    test('outlasts the short session', () => expect.poll(() => expiry() < Date.now() || expiry() > Date.now() + 60_000).toBe(true));
    for (const title of ['renewed', 'kept']) test(title, async ({ request }) => expect(await who(request)).toBe('shopper'));
    test('logs out', () => expect(clearAuthToken()).toBe(true));
    test('back in', async ({ request }) => expect(await who(request)).toBe('shopper'));`;
  expectPassed(
    await createSuite(app, { login: TOKEN_LOGIN, ...SHOPPER }, { 'a.spec.ts': spec(body) }).pwlabs(['test']),
    5,
  );
  expect(app.logins).toHaveLength(3);
});

test("only the selected project's app is logged in to, and one with a web server of its own waits for it", async () => {
  const [app, other] = [await startApp(), await startApp()];
  const config = `projects: [{ name: 'first', default: false }, { name: 'Second', use: { baseURL: '${other.url}' } }, {
    name: 'late',
    webServer: { command: 'node late.mjs', wait: { stdout: /ready/ } },
  }],`;
  const late = `await fetch('${app.url}/api/signup', { method: 'POST', body: 'shopper' }); console.log('ready'); setInterval(() => {}, 1000);`;
  const project = createSuite(
    app,
    { login: COOKIE_LOGIN, ...SHOPPER },
    { ...signedInAs('shopper'), 'late.mjs': late },
    { config },
  );
  expectPassed(await project.pwlabs(['test', '--project', 'sec*']), 1);
  app.accounts = new Set();
  expectPassed(await project.pwlabs(['test', '--grep', 'Second']), 1);
  expect([app.logins, other.logins]).toEqual([[], ['shopper']]);
  app.accounts = new Set();
  expectPassed(await project.pwlabs(['test', '--project', 'late']), 1);
  app.accounts = new Set();
  expect(await project.pwlabs(['auth', 'login', '--project', 'late'])).toMatchObject({ code: 0 });
});

test('validate is asked once a run, and replaces a session that the app has forgotten', async () => {
  const app = await startApp();
  const auth = { login: TOKEN_LOGIN, ...SHOPPER, validate: '/api/me' };
  const body = `test('me', async ({ request }) => expect(await (await request.get('/')).text()).toContain('shopper'));`;
  const project = createSuite(app, auth, { 'a.spec.ts': spec(body) });
  const asked = async () => {
    app.requests.length = 0;
    expectPassed(await project.pwlabs(['test']), 1);
    return app.requests.map(({ path }) => path);
  };
  // After a login it is also asked as a signed-out visitor.
  expect(await asked()).toEqual(['/api/token', '/api/me', '/api/me', '/']);
  expect(await asked()).toEqual(['/api/me', '/']);
  app.sessions.clear();
  expect(await asked()).toEqual(['/api/me', '/api/token', '/api/me', '/api/me', '/']);
});

test.runIf(hasDocker())(
  'with declared containers and no validate, no session of an earlier run is trusted',
  async () => {
    const app = await startApp();
    const containers = { db: { image: IMAGES.redis, ports: [6379] } };
    const files = {
      ...signedInAs('shopper'),
      'pwlabs.config.json': { containers, auth: { login: COOKIE_LOGIN, ...SHOPPER } },
    };
    const project = createSuite(app, undefined, files);
    expectPassed(await project.pwlabs(['test']), 1);
    app.sessions.clear();
    expectPassed(await project.pwlabs(['test']), 1);
    expect(app.logins).toHaveLength(2);
  },
);

test('withPwlabs signs in under plain Playwright, with a provider file that gets the fields', async () => {
  const app = await startApp();
  const project = createSuite(
    app,
    { provider: './provider.ts', ...SHOPPER },
    {
      ...signedInAs('shopper'),
      'provider.ts': `export default {
      getEnvironment: () => 'qa',
      async manageAuthToken(request, { userIdentifier, password }) {
        await request.post('/api/login', { data: { name: userIdentifier, password } });
        return request.storageState();
      },
    };`,
      'playwright.config.ts': `import { withPwlabs } from 'pwlabs'; export default withPwlabs({ use: { baseURL: '${app.url}' } });`,
    },
  );
  expectPassed(await project.playwright(['test']), 1);
  expectPassed(await project.pwlabs(['test']), 1);
  expect([app.logins, project.exists('.auth/qa/shopper/storage-state.json')]).toEqual([['shopper'], true]);
});

test('in UI mode a forgotten session is replaced between runs, and a failed login leaves it open', async () => {
  const app = await startApp();
  const project = createSuite(
    app,
    { login: COOKIE_LOGIN, ...SHOPPER, validate: '/api/me' },
    {
      ...signedInAs('shopper'),
      'playwright.config.ts': `import { withPwlabs } from 'pwlabs'; export default withPwlabs({ use: { baseURL: '${app.url}' } });`,
    },
  );
  // The server that UI mode and editors talk to.
  const server = project.startNode(['../node_modules/@playwright/test/cli.js', 'test-server', '--host=127.0.0.1']);
  const socket = new WebSocket(/ws:\S+/.exec(await server.waitFor(/ws:\S+\n/))[0]);
  const replies = [];
  socket.onmessage = ({ data }) => replies.push(JSON.parse(data));
  await once(socket, 'open');
  const call = async (method, params = {}) => {
    const id = replies.length + 1;
    socket.send(JSON.stringify({ id, method, params }));
    await expect.poll(() => replies.some((reply) => reply.id === id)).toBe(true);
    return replies.find((reply) => reply.id === id).result?.status;
  };
  await call('initialize');
  expect([await call('runGlobalSetup'), app.logins.length]).toEqual(['passed', 1]);
  app.sessions.clear();
  expect([await call('runTests', { locations: [] }), app.logins.length]).toEqual(['passed', 2]);
  app.sessions.clear();
  app.accounts = new Set();
  expect([await call('runTests', { locations: [] }), app.logins.length]).toEqual(['failed', 3]);
  expect(JSON.stringify(replies)).toContain('could not log in');
  expect(await call('runGlobalTeardown')).toBe('passed');
  socket.close();
});

describe('a pool', () => {
  const names = ['a', 'b', 'c', 'd'];
  const auth = { login: COOKIE_LOGIN, users: Object.fromEntries(names.map((name) => [name, user(name)])), pool: names };
  const body = `for (const title of '1234') test(title, async ({ request }, { parallelIndex, retry }) => {
    console.log('seen', parallelIndex, await who(request));
    expect(retry > 0 || !'13'.includes(title)).toBe(true);
  });`;
  const suite = (app) =>
    createSuite(app, auth, { 'a.spec.ts': spec(body) }, { config: 'fullyParallel: true, retries: 1,' });

  test('gives each worker its own account, through restarts and apart from other shards', async () => {
    const app = await startApp();
    const project = suite(app);
    for (const [shard, own] of [
      ['1/2', 'ac'],
      ['2/2', 'bd'],
    ]) {
      app.logins.length = 0;
      const { code, stdout } = await project.pwlabs(['test', '--workers=2', `--shard=${shard}`]);
      const seen = stdout.match(/^seen \d \w+$/gm);
      expect([code, seen.length], stdout).toEqual([0, 3]);
      expect([...new Set(seen)].sort()).toEqual([`seen 0 ${own[0]}`, `seen 1 ${own[1]}`]);
      expect(app.logins.toSorted()).toEqual([...own]);
    }
  });

  test('that is too small says how many it needs', async () => {
    const { code, stderr } = await suite(await startApp()).pwlabs(['test', '--workers=3', '--shard=1/2']);
    expect(stderr).toContain('auth.pool has 4 accounts, and needs 6 for 3 workers on each of 2 shards.');
    expect(code).toBe(2);
  });
});

describe('a failed login', () => {
  const users = { shopper: { name: 'shopper', password: 'wr0ng "one"' } };
  const body = `for (let i = 0; i < 40; i++) test('t' + i, async ({ request }) => void (await request.get('/')));`;
  const files = { 'a.spec.ts': spec(body), 'teardown.ts': `export default () => console.log('torn down');` };
  const config = `fullyParallel: true, retries: 1, globalTeardown: './teardown.ts',`;
  const CAUSE = 'could not log in "shopper" in environment "qa": POST /api/login answered 401';

  test.each([true, false])('stops the run with exit 2 after one try, and says why once (eager: %s)', async (eager) => {
    const app = await startApp();
    const auth = { login: COOKIE_LOGIN, users, defaultUser: 'shopper', environment: 'qa', eager };
    const project = createSuite(app, auth, files, { config });
    const { code, output, stderr } = await project.pwlabs(['test', '--workers=2']);
    expect(stderr).toContain(`pwlabs: ${CAUSE}`);
    expect([code, occurrences(output, CAUSE), app.logins.length], output).toEqual([2, 1, 1]);
    expect(output).toContain('torn down');
    expect(output).not.toMatch(/wr0ng|^\s+at |t39/m);
    expect(project.read('.auth/qa/shopper/failed-login.json')).not.toContain('wr0ng');
    if (!eager) return;
    await project.pwlabs(['test']);
    expect(app.logins, 'the next run tries again').toHaveLength(2);
  });

  test.runIf(hasChromium())('in a browser prints nothing that was typed', async () => {
    const auth = `{ users: ${JSON.stringify(users)}, async login({ page, user }) {
      await page.goto('/login');
      await page.getByLabel('Password').evaluate((input) => (input.disabled = true));
      await page.getByLabel('Password').fill(user.password, { timeout: 1000 });
    } }`;
    const { code, output } = await createSuite(await startApp(), auth, files).pwlabs(['test']);
    expect(output).toContain('could not log in "shopper" in environment "local": locator.fill: Timeout');
    expect(output).toContain("waiting for getByLabel('Password')");
    expect([code, output.includes('wr0ng')]).toEqual([2, false]);
  });
});

test('a run that is killed in the middle of a login does not hold up the next', async () => {
  const app = await startApp();
  const project = createSuite(app, { login: COOKIE_LOGIN, ...SHOPPER }, signedInAs('shopper'));
  app.beforeLogin = () => (app.logins.length === 1 ? new Promise(() => {}) : undefined);
  const killed = project.start(['test']);
  await expect.poll(() => app.logins).toHaveLength(1);
  killed.kill('SIGKILL');
  expectPassed(await project.pwlabs(['test']), 1);
});
