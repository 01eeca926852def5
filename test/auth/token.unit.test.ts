import { describe, expect, test } from 'vitest';
import { validated } from '../../src/auth/login/validate.js';
import { authSchema } from '../../src/auth/schema.js';
import { isExpired, statedExpiry } from '../../src/auth/sessions/expiry.js';
import { afterUse } from '../../src/auth/sessions/rotation.js';
import { guessToken, valuesIn } from '../../src/auth/sessions/token.js';
import { captureStderr } from '../slack/support.js';
import { COOKIE_LOGIN, jwt, startApp } from './app.js';
import { annAt, failure, logInTo } from './direct.js';

const APP = 'https://app.example.com';
const [ACCESS, OTHER] = [jwt({ exp: 300, sub: 'ann' }), jwt({ exp: 36_000 })];
const cookie = (name, value, more = {}) => ({
  name,
  value,
  domain: 'app.example.com',
  path: '/',
  httpOnly: true,
  expires: -1,
  ...more,
});
const items = (object) =>
  Object.entries(object).map(([name, value]) => ({
    name,
    value: typeof value === 'string' ? value : JSON.stringify(value),
  }));
const stateOf = (cookies, storage = {}, origin = APP) => ({
  cookies,
  origins: [{ origin, localStorage: items(storage) }],
});

describe('the session is', () => {
  test.each([
    [
      "not Auth.js's callback URL",
      stateOf([
        cookie('authjs.callback-url', 'x'),
        cookie('authjs.csrf-token', 'y'),
        cookie('authjs.session-token', 'eyJa..b.c.d'),
      ]),
      'eyJa..b.c.d',
    ],
    ['all the pieces of a large cookie', stateOf([cookie('session.1', 'b'), cookie('session.0', 'a')]), 'ab'],
    [
      "not an identity provider's cookie",
      stateOf([cookie('auth', OTHER, { domain: 'id.example.com' }), cookie('sid', 'own')]),
      'own',
    ],
    ['a cookie of the whole domain', stateOf([cookie('sid', 'own', { domain: '.example.com' })]), 'own'],
    [
      "not another origin's storage",
      stateOf([cookie('_shop', 'own')], { token: OTHER }, 'https://id.example.com'),
      'own',
    ],
    [
      'the access token beside an id_token',
      stateOf([], { 'oidc.user:x': { id_token: OTHER, token_type: 'Bearer', access_token: ACCESS } }),
      ACCESS,
    ],
    ['an opaque access token too', stateOf([], { id_token: OTHER, accessToken: 'opaque' }), 'opaque'],
    [
      "in MSAL's entry for the access token",
      stateOf([], { 'a-idtoken-b': { secret: OTHER }, 'a-accesstoken-b': { realm: 'r', secret: ACCESS } }),
      ACCESS,
    ],
    ['a session cookie before an id_token', stateOf([cookie('sid', 'own')], { idToken: OTHER }), 'own'],
    [
      'a JWT under any name, but no refresh token',
      stateOf([], { refresh_token: OTHER, user: { name: 'ann', key: ACCESS } }),
      ACCESS,
    ],
    ['no time of the last access', stateOf([cookie('last_access', '17'), cookie('sessionid', 'own')]), 'own'],
    ['a cookie of an app with any name', stateOf([cookie('flashcards_session', 'own')]), 'own'],
    ['in JSON inside JSON', stateOf([], { a: 'b', 'persist:root': { auth: '{"token":"own"}' } }), 'own'],
    [
      'no preference or CSRF token',
      stateOf(['theme', 'csrftoken', 'connect.sid'].map((name) => cookie(name, name, { httpOnly: false }))),
      'connect.sid',
    ],
  ])('%s', (_, state, token) => {
    expect(guessToken(valuesIn({ state }, [APP]))).toBe(token);
  });

  test("over when its item's expires_at says", () => {
    const state = stateOf([], { user: { access_token: 'opaque', expires_at: 70 } });
    expect(statedExpiry({ state, token: 'opaque' })).toBe(70_000);
  });
});

describe('auth.token', () => {
  const elsewhere = cookie('far', 'away', { domain: 'api.example.com' });
  const state = stateOf([cookie('sid', 'guessed'), cookie('odd', 'named', { expires: 4e9 }), elsewhere], {
    kept: { list: [{ it: 'deep' }] },
  });
  const login = async () => state;

  test.each([
    [{ token: { cookie: 'odd' } }, { token: 'named', expiresAt: 4e12 }],
    [{ token: { localStorage: 'kept', path: 'list[0].it' } }, { token: 'deep' }],
    [{ token: { localStorage: 'kept', path: 'list.0.it' } }, { token: 'deep' }],
    [{ token: { cookie: 'far' }, origins: ['https://api.example.com'] }, { token: 'away' }],
  ])('%j is taken', async (auth, expected) => {
    expect(await logInTo(APP, { login, ...auth })).toMatchObject(expected);
  });

  test('that is not there fails the login, which names what is, and no value', async () => {
    const message = await failure(logInTo(APP, { login, token: { cookie: 'far' } }));
    expect(message).toMatch(/left no cookie far[\s\S]*cookie sid, cookie odd[\s\S]*add that to auth.origins/);
    expect(message).not.toMatch(/guessed|deep/);
  });

  test.each([
    { token: { cookie: 'a', path: 'b' } },
    { origins: ['api.example.com'] },
    { origins: ['https://a.example.com/v1'] },
    { sessionScope: 'file' },
  ])('%j is refused', (auth) => {
    expect(authSchema.safeParse(auth).success).toBe(false);
  });
});

describe('a form login', () => {
  const reply = (query) => `/reply?${new URLSearchParams(query)}`;
  const logIn = async (query, more = {}) =>
    failure(logInTo((await startApp()).url, { login: { path: reply(query), encoding: 'form' }, ...more }));

  test.each([
    ['leaves only a CSRF cookie', { status: 302, to: '/', cookie: 'csrftoken=a' }],
    ['returns to the form with a session for the visitor', { status: 302, to: '/login', cookie: '_shop_session=a' }],
    ['shows the form again', { body: '<input type="password">', cookie: 'PHPSESSID=a' }],
    [
      'complains beside a form',
      { status: 302, to: `/x/..${reply({ body: 'Wrong password<input type=password>' })}`, cookie: 'sid=a' },
    ],
    ['redirects with an error', { status: 303, to: '/signin?error=1', cookie: 'JSESSIONID=a' }],
  ])('is refused where it %s', async (_, query) => {
    expect(await logIn(query)).toContain('the login was refused');
  });

  test('is refused in a function or a provider too', async () => {
    const { url } = await startApp();
    const login = async ({ request }) =>
      void (await request.post(reply({ status: 302, to: '/login', cookie: 'sid=a' })));
    const provider = { manageAuthToken: async () => stateOf([cookie('csrftoken', 'a')]), extractToken: () => null };
    for (const outcome of [logInTo(url, { login }), logInTo(APP, {}, provider)].map(failure))
      expect(await outcome).toContain('the login was refused');
  });

  test('passes where the first page has a password field of its own, or validate says so', async () => {
    const login = {
      path: `/redirect?to=${encodeURIComponent(reply({ body: '<input type=password>', cookie: 'sid=a' }))}`,
    };
    expect(await logIn({}, { login })).toBe('it logged in');
    expect(await logIn({ body: 'Change password <input type=password>', cookie: 'sid=a' })).toBe('it logged in');
    const validate = async ({ token }) => token === 'a';
    expect(await logIn({ status: 302, to: '/login', cookie: 'sid=a' }, { validate })).toBe('it logged in');
  });
});

describe('validate', () => {
  test('refuses with 200 and null', async () => {
    const login = async () => ({ cookies: [{ name: 'sid', value: 'unknown' }] });
    const message = await failure(logInTo((await startApp()).url, { login, validate: '/api/session?nobody=null' }));
    expect(message).toContain('auth.validate refused its session');
  });

  test('refuses with what it answers a visitor, and is warned of where that is the same', async () => {
    const [app, printed] = [await startApp(), captureStderr()];
    const auth = { login: COOKIE_LOGIN, validate: '/api/session?nobody={}' };
    const session = await logInTo(app.url, auth);
    const ask = () => validated(annAt(app.url, auth), session, { use: {} });
    expect([await ask(), printed()]).toEqual([session, '']);
    app.sessions.clear();
    expect(await ask()).toBeUndefined();
    await logInTo(app.url, { login: COOKIE_LOGIN, validate: '/api/nonce' });
    expect(printed()).toContain('a signed-out visitor passes auth.validate in the same way');
  });

  test('that rotates the cookie leaves a session that works', async () => {
    const app = await startApp();
    const { token } = await logInTo(app.url, { login: COOKIE_LOGIN, validate: '/api/rotate' });
    expect([...app.sessions.keys()]).toEqual([token]);
  });
});

describe('after a test, a session', () => {
  const session = {
    state: stateOf([cookie('sid', ACCESS), cookie('csrf', 'a'), cookie('theme', 'dark')]),
    token: ACCESS,
  };
  const after = (...cookies) => afterUse(annAt(APP, {}), session, cookies);

  test('is the same while its own cookies are', () => {
    expect(after(cookie('sid', ACCESS), cookie('theme', 'light'))).toBe(session);
  });

  test('has the new token, expiry and CSRF cookie, but no new cookie', () => {
    const token = jwt({ exp: 900, sub: 'ann' });
    const cookies = [cookie('sid', token), cookie('csrf', 'b')];
    expect(after(...cookies, cookie('basket', 'full'))).toMatchObject({
      token,
      expiresAt: 900_000,
      state: { cookies },
    });
  });

  test('stays as it was where its cookie holds data, and that has changed', () => {
    const data = (content) => [cookie('session', btoa(JSON.stringify(content)))];
    const held = { state: stateOf(data({ user: 'ann' })) };
    expect(afterUse(annAt(APP, {}), held, data({ user: 'ann', basket: [1] }))).toBe(held);
  });

  test("is gone where its cookie is, or is empty, or is another user's", () => {
    expect([after(), after(cookie('sid', '')), after(cookie('sid', jwt({ sub: 'bob' })))]).toEqual(
      Array(3).fill(undefined),
    );
  });
});

test('a provider that can read only a token is given the token', async () => {
  const provider = {
    manageAuthToken: async () => stateOf([cookie('sid', 'a.b')]),
    isTokenExpired: (token) => token.split('.').length !== 2,
  };
  const session = await logInTo(APP, {}, provider);
  expect([session, { ...session, token: 'spent' }].map((each) => isExpired(each, { config: {}, provider }))).toEqual([
    false,
    true,
  ]);
});
