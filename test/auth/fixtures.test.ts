import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { hasChromium } from '../support/parts.js';
import { COOKIE_LOGIN, createSuite, expectPassed, PASSWORD, spec, startApp, TOKEN_LOGIN, USERS } from './app.js';

describe.runIf(hasChromium())('in a browser', () => {
  test("unchanged specs are signed in, and the user's own storageState and other options win", async () => {
    const app = await startApp();
    const project = createSuite(
      app,
      { login: COOKIE_LOGIN, users: USERS, defaultUser: 'shopper' },
      {
        'a.spec.ts': spec(`
          test('signed in', async ({ page, context, request }) => {
            expect([await shown(page), await who(context.request), await who(request)]).toEqual(Array(3).fill('shopper'));
            expect(await page.evaluate(() => navigator.language)).toBe('de-DE');
          });
          test.describe(() => {
            test.use({ storageState: { cookies: [], origins: [] } });
            test('an empty state', async ({ page, request }) => {
              expect([await shown(page), await who(request)]).toEqual(['nobody', 'nobody']);
            });
          });
          test.describe(() => {
            test.use({ storageState: '.auth/local/admin/storage-state.json' });
            test('a stored file, read as it is', async ({ page, request }) => {
              expect([await shown(page), await who(request)]).toEqual(['admin', 'admin']);
            });
          });
          test.describe(() => {
            test.use({ contextOptions: { storageState: { cookies: [], origins: [] } } });
            test('a state in contextOptions', async ({ request }) => expect(await who(request)).toBe('nobody'));
          });`),
        'own.spec.ts': spec(`test('own', async ({ request }) => expect(await who(request)).toBe('nobody'));`),
      },
      {
        use: `locale: 'de-DE', trace: 'on'`,
        config: `projects: [
          { name: 'main', testMatch: 'a.spec.ts' },
          { name: 'own', testMatch: 'own.spec.ts', use: { storageState: { cookies: [], origins: [] } } },
        ],`,
      },
    );
    expectPassed(await project.pwlabs(['test']), 5);
    expect(app.logins.toSorted()).toEqual(['admin', 'shopper']);
    expect(project.exists('test-results/a-signed-in-main/trace.zip')).toBe(true);
  });

  test('authOptions, asUser and authSessionEnabled choose who a test is, and ephemeral users touch no disk', async () => {
    const [app, staging] = [await startApp(), await startApp()];
    const body = `
      import { applyUserCookiesToBrowserContext, applyUserStorageToBrowserContext, getAuthToken } from 'pwlabs/auth';
      let left;
      test('asUser, with no browser open', async ({ asUser, request }) => {
        const admin = (left = await asUser('admin'));
        expect([await who(admin.request), await who(request)]).toEqual(['admin', 'shopper']);
        const heading = admin.page.locator('h1');
        await admin.page.goto('/');
        await expect(heading).toHaveText('admin');
        await expect(admin.page).toHaveURL('/');
        expect((await admin.context.cookies())[0].value).toBe(admin.token);
      });
      test('asUser has closed what it opened', async () => {
        expect([left.page.isClosed(), left.context.browser().isConnected()]).toEqual([true, false]);
        await expect(left.request.get('/')).rejects.toThrow(/closed|disposed/);
      });
      test('asUser, beside the page', async ({ asUser, page, browser }) => {
        const guest = await asUser({ userIdentifier: 'guest', userPassword: ${JSON.stringify(PASSWORD)} });
        expect([await shown(guest.page), await shown(page)]).toEqual(['guest', 'shopper']);
        expect(guest.context.browser()).toBe(browser);
      });
      test('getAuthToken leaves request as it was', async ({ request }) => {
        const state = await getAuthToken(request, { userIdentifier: 'other', userPassword: ${JSON.stringify(PASSWORD)} });
        expect([state.cookies.length, await who(request)]).toEqual([1, 'shopper']);
      });
      test.describe(() => {
        test.use({ authOptions: { userIdentifier: 'admin' } });
        test('another user', async ({ page, context, authToken }) => {
          expect(await shown(page)).toBe('admin');
          expect((await context.cookies())[0].value).toBe(authToken);
        });
      });
      test.describe(() => {
        test.use({ authOptions: { environment: 'staging', baseUrl: '${staging.url}' } });
        test('another environment', async ({ page }) => {
          expect([await shown(page), page.url()]).toEqual(['shopper', '${staging.url}/']);
        });
      });
      test.describe(() => {
        test.use({ authSessionEnabled: false });
        test('signed out', async ({ page, request, authToken }) => {
          expect([await shown(page), await who(request), authToken]).toEqual(['nobody', 'nobody', '']);
        });
        test('ephemeral', async ({ page, context, request, baseURL }) => {
          await request.post('/api/login', { data: { name: 'mayfly', password: ${JSON.stringify(PASSWORD)} } });
          await applyUserCookiesToBrowserContext(context, await request.storageState());
          const localStorage = [{ name: 'theme', value: 'dark' }];
          await applyUserStorageToBrowserContext(context, { origins: [{ origin: baseURL + '/', localStorage }] });
          expect([await shown(page), await page.evaluate('localStorage.theme')]).toEqual(['mayfly', 'dark']);
          await expect(applyUserCookiesToBrowserContext(context, {})).rejects.toThrow('found no cookie');
        });
      });`;
    const users = { admin: { userPassword: PASSWORD }, shopper: { userPassword: PASSWORD } };
    const login = { ...COOKIE_LOGIN, body: { name: '{userIdentifier}', password: '{userPassword}' } };
    const project = createSuite(
      app,
      { login, users, defaultUser: 'shopper' },
      { 'a.spec.ts': spec(body, 'pwlabs/auth') },
    );
    expectPassed(await project.pwlabs(['test']), 8);
    expect(app.logins.toSorted()).toEqual(['admin', 'guest', 'mayfly', 'other', 'shopper']);
    expect(staging.logins).toEqual(['shopper']);
    expect(readdirSync(project.path('.auth/local')).sort()).toEqual(['admin', 'guest', 'other', 'shopper']);
    expect(readdirSync(project.path('.auth/staging'))).toEqual(['shopper']);
  });

  test('a browser login keeps cookies, localStorage, IndexedDB and sessionStorage', async () => {
    const app = await startApp();
    const auth = `{ users: ${JSON.stringify(USERS)}, defaultUser: 'shopper', eager: process.env.LATE === undefined,
      async login({ page, user }) {
        const name = page.getByLabel('Name');
        await page.goto('/login');
        await name.fill(user.name);
        await page.getByLabel('Password').fill(user.password);
        await page.getByTestId('go').click();
        await page.waitForURL('/');
      } }`;
    const body = `
      const kept = async (page) => [await shown(page), ...(await page.evaluate(async () => {
        const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
        const db = await result(indexedDB.open('app'));
        return [localStorage.local, sessionStorage.tab, await result(db.transaction('kept').objectStore('kept').get('who'))];
      }))];
      test('all four', async ({ page, asUser }) => {
        expect(await kept(page)).toEqual(Array(4).fill('shopper'));
        expect(await kept((await asUser('admin')).page)).toEqual(Array(4).fill('admin'));
        await page.evaluate(() => sessionStorage.clear());
        await page.reload();
        expect(await page.evaluate(() => sessionStorage.length)).toBe(0);
      });`;
    const project = createSuite(
      app,
      auth,
      { 'a.spec.ts': spec(body, 'pwlabs/auth') },
      { use: `testIdAttribute: 'data-qa'` },
    );
    expectPassed(await project.pwlabs(['test']), 1);
    project.write({ '.auth/local/admin': null });
    expectPassed(await project.pwlabs(['test'], { env: { LATE: '1' } }), 1);
    expect(app.logins.toSorted()).toEqual(['admin', 'admin', 'shopper']);
  });

  test.each([
    ['Authorization', {}],
    ['X-Token', { header: 'X-Token' }],
  ])("a token in %s goes to the app's own origin only", async (_, carrier) => {
    const [app, other] = [await startApp(), await startApp()];
    const body = `
      const other = '${other.url}';
      const via = (to, status = 302) => '/redirect?' + new URLSearchParams({ to, status });
      test('request', async ({ request, context }) => {
        for (const api of [request, context.request]) {
          expect(await who(api)).toBe('shopper');
          for (const url of [other + '/direct', other.slice(5) + '/no-scheme', via(other + '/redirected')]) await api.get(url);
          const post = async (url, more) => (await api.post(url, { data: 'sent', ...more })).json();
          expect(await post(via('/api/me', 307))).toEqual({ name: 'shopper', method: 'POST', body: 'sent' });
          expect(await post(via('/api/me'))).toEqual({ name: 'shopper', method: 'GET', body: '' });
          expect(await post(via(other + via('${app.url}/api/me')))).toEqual({ method: 'GET', body: '' });
          expect((await post('/api/me', { headers: { authorization: 'own', 'x-token': 'own' } })).name).toBe(undefined);
          expect((await api.get(via('/'), { maxRedirects: 0 })).status()).toBe(302);
          await expect(api.get(via(via('/')), { maxRedirects: 1 })).rejects.toThrow('Max redirect count');
          const error = await api.get('/hang-up').catch((error) => error);
          expect(error.message + error.stack).toMatch(/^(?![^]*eyJ)[^]*hang up/);
        }
      });
      test('page', async ({ page }) => {
        await page.route('**/*', (route) => route.continue());
        await page.goto(via('/home'));
        await expect(page).toHaveURL('/home');
        await expect(page.locator('h1')).toHaveText('shopper');
        await page.evaluate((urls) => Promise.all(urls.map((url) => fetch(url))), [other + '/fetched', via(other + '/bounced')]);
        await page.goto(via(other + '/left'));
      });
      test('popup', async ({ page }) => {
        await page.goto('/');
        for (const [url, name] of [['/', 'shopper'], [via(other + '/popped'), 'nobody']]) {
          const [popup] = await Promise.all([page.waitForEvent('popup'), page.evaluate((url) => void open(url), url)]);
          await expect(popup.locator('h1')).toHaveText(name);
        }
      });`;
    const auth = { login: { ...TOKEN_LOGIN, ...carrier }, users: { shopper: USERS.shopper }, defaultUser: 'shopper' };
    expectPassed(await createSuite(app, auth, { 'a.spec.ts': spec(body) }).pwlabs(['test']), 3);
    expect(other.requests.map(({ path }) => path)).toEqual(
      expect.arrayContaining(['/direct', '/no-scheme', '/redirected', '/fetched', '/bounced', '/left', '/popped']),
    );
    expect(other.requests.filter((request) => JSON.stringify(request).includes('eyJ'))).toEqual([]);
  });

  test('a token in localStorage reaches the page there, and API requests as a header', async () => {
    const app = await startApp();
    const body = `
      import { applyUserCookiesToBrowserContext } from 'pwlabs/auth';
      test('stored', async ({ page, request, authToken }) => {
        expect([await shown(page), await who(request), await who(page.request)]).toEqual(['nobody', 'shopper', 'shopper']);
        expect(await page.evaluate('localStorage.jwt')).toBe(authToken);
      });
      test("an ephemeral user, from the login's reply", async ({ page, context, request }) => {
        const data = { name: 'mayfly', password: ${JSON.stringify(PASSWORD)} };
        const reply = await (await request.post('/api/token', { data })).json();
        await applyUserCookiesToBrowserContext(context, reply);
        await page.goto('/');
        expect([await page.evaluate('localStorage.jwt'), await who(page.request)]).toEqual([reply.data.token, 'mayfly']);
      });`;
    const auth = { login: { ...TOKEN_LOGIN, localStorage: 'jwt' }, users: USERS, defaultUser: 'shopper' };
    expectPassed(await createSuite(app, auth, { 'a.spec.ts': spec(body, 'pwlabs/auth') }).pwlabs(['test']), 2);
  });
});

test('a login function, authToken and asUser open no browser unless a page is used', async () => {
  const app = await startApp();
  const auth = `{ users: ${JSON.stringify(USERS)}, defaultUser: 'shopper',
    async login({ request, page, user }) {
      if (user.sso) await page.goto('/login');
      if (user.name === 'admin') await request.post('/api/login', { data: user });
      else return (await (await request.post('/api/token', { data: user })).json()).data.token;
    } }`;
  const body = `test('no browser', async ({ authToken, request, asUser }) => {
    const { request: admin, page, context } = await asUser('admin');
    expect([await who(request), await who(admin), authToken.slice(0, 3)]).toEqual(['shopper', 'admin', 'eyJ']);
  });`;
  const use = `launchOptions: { executablePath: '/no/such/browser' }`;
  expectPassed(await createSuite(app, auth, { 'a.spec.ts': spec(body, 'pwlabs/auth') }, { use }).pwlabs(['test']), 1);
});

test('without a defaultUser tests are signed out, and without auth only its own fixtures complain', async () => {
  const app = await startApp();
  const body = `test('signed out', async ({ request }) => expect(await who(request)).toBe('nobody'));
    test('token', async ({ asUser }) => expect((await asUser('admin')).token).toBeTruthy());`;
  const project = createSuite(app, { login: COOKIE_LOGIN, users: USERS }, { 'a.spec.ts': spec(body, 'pwlabs/auth') });
  expectPassed(await project.pwlabs(['test']), 2);
  const { output } = await project.playwright(['test']);
  expect(output).toContain('asUser needs a way to log in, and setAuthProvider() has not been called');
  expect(output).toContain('1 passed');
});

test('apiRequest and cleanup carry a header token, with every other fixture in place', async () => {
  const app = await startApp();
  const body = `test('merged', async ({ apiRequest, cleanup }) => {
    cleanup.delete('/api/me');
    expect((await apiRequest({ method: 'GET', path: '/api/me' })).body.name).toBe('shopper');
  });`;
  const config = { abort: { requests: true }, auth: { login: TOKEN_LOGIN, users: USERS, defaultUser: 'shopper' } };
  const project = createSuite(app, undefined, { 'pwlabs.config.json': config, 'a.spec.ts': spec(body, 'pwlabs') });
  expectPassed(await project.pwlabs(['test']), 1);
  expect(app.requests.at(-1)).toMatchObject({
    method: 'DELETE',
    headers: { authorization: expect.stringContaining('eyJ') },
  });
});
