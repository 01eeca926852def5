import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { poolAccounts } from '../../src/auth/accounts/pool.js';
import { lazy } from '../../src/shared/lazy.js';
import { COOKIE_LOGIN, jwt, PASSWORD, startApp, TOKEN_LOGIN, user } from './app.js';
import { failure, logInTo } from './direct.js';

afterEach(() => vi.unstubAllEnvs());

describe('a declared login', () => {
  test('fills in fields with their types, and leaves other braces alone', async () => {
    const app = await startApp();
    const body = { name: '{name}', password: '{password}', more: [{ id: '{id}' }], query: 'for {name} {token}' };
    const login = { ...COOKIE_LOGIN, body, headers: { 'X-Tenant': '{id}' } };
    await logInTo(app.url, { login, users: { ann: { ...user('ann'), id: 7 } } });
    expect(JSON.parse(app.requests[0].body)).toEqual({ ...user('ann'), more: [{ id: 7 }], query: 'for ann {token}' });
    expect(app.requests[0].headers['x-tenant']).toBe('7');
  });

  test('sends a form, finds the token in a header, and keeps it as a cookie', async () => {
    const app = await startApp();
    const login = { ...TOKEN_LOGIN, encoding: 'form', token: { header: 'X-Issued' }, cookie: 'sid' };
    const { state, token, header, expiresAt } = await logInTo(app.url, { login });
    expect(app.requests[0].body).toBe('name=ann&password=c0rrect+horse%26battery');
    expect([state.cookies, header]).toMatchObject([[{ name: 'sid', value: token, domain: '127.0.0.1' }], undefined]);
    expect(expiresAt).toBe(app.sessions.get(token).exp * 1000);
  });

  test("at authBaseUrl gives a token for the app's origin", async () => {
    const issuer = await startApp();
    const auth = { login: TOKEN_LOGIN, users: { ann: { ...user('ann'), authBaseUrl: issuer.url } } };
    expect((await logInTo('http://127.0.0.1:1/shop/', auth)).header.origin).toBe('http://127.0.0.1:1');
  });
});

test("a provider's extractStorage adds to its state, and the config's fields reach it", async () => {
  const provider = {
    manageAuthToken: async (_, { name }) => ({ own: name }),
    extractStorage: ({ own }) => [{ origin: 'http://127.0.0.1:1/', localStorage: [{ name: 'who', value: own }] }],
  };
  expect((await logInTo(undefined, {}, provider)).state).toEqual({
    own: 'ann',
    cookies: [],
    origins: [{ origin: 'http://127.0.0.1:1', localStorage: [{ name: 'who', value: 'ann' }] }],
  });
});

describe('a login that fails', () => {
  test.each([
    [{ login: { ...TOKEN_LOGIN, token: 'token' } }, 'no token at "token".\n  The reply has: data.token.'],
    [{ login: { path: '/api/token' } }, 'answered 200, but set no cookie'],
    [{ login: { ...COOKIE_LOGIN, body: { email: '{email}' } } }, 'Set auth.users.ann.email.'],
    [{ login: COOKIE_LOGIN, users: { ann: { password: undefined } } }, 'needs the field "password"'],
    [{ login: { path: '/hang-up', headers: { 'X-Key': '{password}' } } }, 'socket hang up'],
    [{ login: COOKIE_LOGIN, validate: '/redirect?to=/login' }, 'auth.validate refused its session'],
    [{ login: COOKIE_LOGIN, validate: () => {} }, 'auth.validate must return true or false'],
    [{ login: async () => {} }, 'ended with no cookie, no storage and no token'],
    [{ login: () => new Promise(() => {}), timeout: 20 }, 'it took over 20 ms'],
  ])('says why, with no secret: %#', async (auth, cause) => {
    const message = await failure(logInTo((await startApp()).url, auth));
    expect(message).toContain(cause);
    expect(message).toMatch(/^could not log in "ann" in environment "local": (?![\s\S]*(c0rrect|eyJ))/);
  });

  test('for want of a base URL or a returned state says so', async () => {
    expect(await failure(logInTo(undefined, { login: COOKIE_LOGIN }))).toContain('Set use.baseURL');
    expect(await failure(logInTo(undefined, {}, { async manageAuthToken() {} }))).toContain(
      'must return a storage state',
    );
  });

  test('hides every spelling of a secret in what was thrown', async () => {
    vi.stubEnv('SHOP_PASSWORD', 'from-the-environment');
    const secrets = [PASSWORD, encodeURIComponent(PASSWORD), jwt({}), 'from-the-environment'];
    const text = `${secrets.join(' ')} Bearer opaque-opaque-opaque {"access_token":"opaque"} ?token=opaque`;
    const message = await failure(logInTo(undefined, { login: () => Promise.reject(new Error(text)) }));
    expect(message).not.toMatch(/c0rrect|eyJ|from-the|opaque/);
    expect(message.match(/•{8}/g)).toHaveLength(7);
  });
});

test('no two workers of any shards share an account, even where the shards differ in workers', () => {
  const pool = Array.from({ length: 30 }, (_, index) => `user${index}`);
  const property = fc.property(fc.array(fc.integer({ min: 1, max: 6 }), { minLength: 1, maxLength: 5 }), (shards) => {
    const all = shards.flatMap((workers, at) =>
      poolAccounts(pool, { workers, shard: { current: at + 1, total: shards.length } }),
    );
    expect(new Set(all).size).toBe(shards.reduce((a, b) => a + b));
  });
  fc.assert(property, { seed: 5 });
});

test("burn-in's own shard counts as one", () => {
  vi.stubEnv('PW_BURN_IN', 'true').stubEnv('PW_SHARD', '2/2');
  expect(poolAccounts(['a', 'b'], { workers: 1, shard: null })).toEqual(['b']);
});

test('a stand-in opens at the first call, keeps the order of calls, and passes errors on', async () => {
  const calls = [];
  const open = vi.fn(async () => ({
    child: () => ({ note: async (text) => calls.push(text) }),
    fail: () => JSON.parse('{'),
  }));
  const thing = await lazy(open);
  const { child } = thing;
  expect(open).not.toHaveBeenCalled();
  const results = await Promise.allSettled([child().note('first'), thing.child().note('second'), thing.fail()]);
  expect([calls, results.map(({ status }) => status)]).toEqual([
    ['first', 'second'],
    ['fulfilled', 'fulfilled', 'rejected'],
  ]);
  expect(open).toHaveBeenCalledOnce();
  await expect(Promise.resolve(lazy(() => Promise.reject(new Error('no browser'))).goto())).rejects.toThrow(
    'no browser',
  );
});
