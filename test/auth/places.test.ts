import { describe, expect, test } from 'vitest';
import { hasChromium } from '../support/parts.js';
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

const SHOPPER = { login: COOKIE_LOGIN, users: { shopper: USERS.shopper }, defaultUser: 'shopper' };

test("with two apps, each user logs in at its own project's", async () => {
  const [shop, office] = [await startApp(), await startApp()];
  const config = `projects: [
    { name: 'shopper', use: { authOptions: { userIdentifier: 'shopper' } } },
    { name: 'admin', use: { baseURL: '${office.url}', authOptions: { userIdentifier: 'admin' } } },
  ],`;
  const body = `test('me', async ({ request }, { project }) => expect(await who(request)).toBe(project.name));`;
  const project = createSuite(shop, { login: COOKIE_LOGIN, users: USERS }, { 'a.spec.ts': spec(body) }, { config });
  expectPassed(await project.pwlabs(['test', '--project=shopper']), 1);
  expect([shop.logins, office.logins]).toEqual([['shopper'], []]);
  expectPassed(await project.pwlabs(['test']), 2);
  expect((await project.pwlabs(['auth', 'login'])).code).toBe(0);
  expect([shop.logins, office.logins]).toEqual([
    ['shopper', 'shopper'],
    ['admin', 'admin'],
  ]);
});

test.each([
  ['a variable', `process.env.APP_URL = URL`, ''],
  [
    'a file',
    `require('fs').writeFileSync('url.txt', URL)`,
    `...(require('fs').existsSync('url.txt') && { baseURL: require('fs').readFileSync('url.txt', 'utf8') })`,
  ],
])('a base URL that the global setup leaves in %s is used, and its fallback is not', async (_, setup, use) => {
  const [fallback, app] = [await startApp(), await startApp()];
  const files = {
    ...signedInAs('shopper'),
    'setup.ts': `const URL = '${app.url}'; export default () => { ${setup}; };`,
  };
  const project = createSuite(fallback, { ...SHOPPER, users: USERS }, files, {
    config: `globalSetup: './setup.ts',`,
    use,
  });
  expectPassed(await project.pwlabs(['test']), 1);
  expect([fallback.requests, app.logins.toSorted()]).toEqual([[], ['admin', 'shopper']]);
});

test('a bare authGlobalInit() finds use.baseURL, or says that it cannot', async () => {
  const app = await startApp();
  const files = {
    'a.spec.ts': spec(`test('runs', () => {});`),
    'setup.ts': `import { authGlobalInit, setAuthProvider } from 'pwlabs/auth';
      export default async () => {
        setAuthProvider({ async manageAuthToken(request) {
          await request.post('/api/login', { data: ${JSON.stringify(user('ann'))} });
          return request.storageState();
        } });
        await authGlobalInit();
      };`,
    'other.config.ts': `export default { globalSetup: './setup.ts' };`,
  };
  const project = createSuite(app, undefined, files, { config: `globalSetup: './setup.ts',` });
  expect((await project.playwright(['test', '-c', 'other.config.ts'])).output).toContain('No base URL was found');
  expectPassed(await project.playwright(['test']), 1);
  expect(app.logins).toEqual(['ann']);
});

describe.runIf(hasChromium())('a header token', () => {
  test.each([
    ['declared', (api) => JSON.stringify({ ...TOKEN_LOGIN, path: `${api}/api/token` })],
    [
      'returned',
      (api) =>
        `async ({ request, user }) => (await (await request.post('${api}/api/token', { data: user })).json()).data.token`,
    ],
  ])('that is %s goes to its issuer and to auth.origins, and to no other', async (_, login) => {
    const [app, api, listed, other] = await Promise.all([1, 2, 3, 4].map(() => startApp()));
    const auth = `{ ...${JSON.stringify(SHOPPER)}, login: ${login(api.url)}, origins: ['${listed.url}/'], validate: '${api.url}/api/me' }`;
    const body = `test('all', async ({ request, page }) => {
      for (const url of ${JSON.stringify([app, api, listed, other].map(({ url }) => `${url}/seen`))}) await Promise.all([request.get(url), page.goto(url)]);
    });`;
    expectPassed(await createSuite(app, auth, { 'a.spec.ts': spec(body) }).pwlabs(['test']), 1);
    const signed = ({ requests }) =>
      requests.filter(({ path, headers }) => path === '/seen' && headers.authorization).length;
    expect([app, api, listed, other].map(signed)).toEqual([2, 2, 2, 0]);
  });

  test.each(['unauthorized', 'always'])('works behind a gate, with httpCredentials sent: %s', async (send) => {
    const app = await startApp({ hasGate: true });
    const body = `test('both', async ({ request, page, asUser }) => {
      for (const api of [request, page.request, (await asUser('shopper')).request]) {
        expect([await who(api), await (await api.get('/', { failOnStatusCode: true })).text()]).toEqual(['shopper', '<h1>staging</h1>']);
        await expect(await api.get('/')).toBeOK();
      }
      expect(await shown(page)).toBe('staging');
      expect(await page.evaluate(async () => (await (await fetch('/api/me')).json()).name)).toBe('shopper');
      expect(await page.evaluate(async () => (await fetch('/form', { method: 'POST', body: 'sent' })).status)).toBe(200);
    });`;
    const use = `httpCredentials: { username: 'gate', password: 'keeper', send: '${send}' }`;
    const auth = { ...SHOPPER, login: TOKEN_LOGIN, validate: '/api/me' };
    expectPassed(
      await createSuite(app, auth, { 'a.spec.ts': spec(body, 'pwlabs/auth') }, { use }).pwlabs([
        'test',
        '--timeout=60000',
      ]),
      1,
    );
    expect(app.requests.at(-1)).toMatchObject({ path: '/form', body: 'sent' });
  });
});

test.runIf(hasChromium())("the cookie of an identity provider on the app's host is not the session", async () => {
  const [app, provider] = [await startApp(), await startApp()];
  const auth = `{ ...${JSON.stringify(SHOPPER)}, async login({ page }) {
    await page.goto('${provider.url}/reply?cookie=' + encodeURIComponent('auth_token=eyJa.b.c; Path=/; HttpOnly'));
    await page.goto('/reply?cookie=' + encodeURIComponent('_shop=own; Path=/; HttpOnly; Max-Age=600'));
  } }`;
  const project = createSuite(app, auth, {});
  expect((await project.pwlabs(['auth', 'login'])).code).toBe(0);
  expect((await project.pwlabs(['auth', 'status'])).stdout).toMatch(/in (9|10) min.* cookie _shop\n/);
});
