import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';
import { LAUNCH_OPTIONS } from '../support/parts.js';
import { createProject } from '../support/project.js';

export const PASSWORD = 'c0rrect horse&battery';
export const user = (name) => ({ name, password: PASSWORD });
export const USERS = { admin: user('admin'), shopper: user('shopper') };
export const COOKIE_LOGIN = { path: '/api/login' };
export const TOKEN_LOGIN = { path: '/api/token', token: 'data.token' };

const LOGIN_PAGE = `<form><label>Name <input name=name></label><label>Password <input name=password type=password></label>
<button data-qa=go>Sign in</button></form><script>
document.forms[0].onsubmit = async (event) => {
  event.preventDefault();
  const fields = Object.fromEntries(new FormData(event.target));
  if (!(await fetch('/api/login', { method: 'POST', body: JSON.stringify(fields) })).ok) return;
  localStorage.local = sessionStorage.tab = fields.name;
  const open = indexedDB.open('app');
  open.onupgradeneeded = () => open.result.createObjectStore('kept').put(fields.name, 'who');
  open.onsuccess = () => { open.result.close(); location = '/'; };
};</script>`;

export function jwt(claims) {
  return [{ alg: 'none' }, claims, randomUUID()]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
}

/** An app with cookie sessions, expiring JWTs and a login page. It keeps what it was asked. */
export async function startApp({ lifetime = 3600, hasGate = false } = {}) {
  const app = {
    url: '',
    /** In seconds, for the tokens and cookies that it gives from now on. */
    lifetime,
    /** The name in each login that it received, right or wrong. */
    logins: [] as string[],
    requests: [] as { path: string; method: string; headers: object; body: string }[],
    sessions: new Map<string, { name: string; exp: number }>(),
    /** Undefined lets anybody in who has the password. */
    accounts: undefined as Set<string> | undefined,
    /** A login is answered once this settles. */
    beforeLogin: async (_name: string) => {},
  };
  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, app.url);
    const { method, headers } = request;
    const body = await text(request).catch(() => '');
    app.requests.push({ path: pathname, method, headers, body });
    const send = (status, content, more = {}) => {
      const type = typeof content === 'string' ? 'text/html' : 'application/json';
      response.writeHead(status, { 'content-type': type, 'access-control-allow-origin': '*', ...more });
      response.end(typeof content === 'string' ? content : JSON.stringify(content));
    };
    const token = headers['x-token'] ?? headers.authorization?.slice(7) ?? /sid=([^;]+)/.exec(headers.cookie)?.[1];
    const session = app.sessions.get(token);
    const name = session?.exp > Date.now() / 1000 ? session.name : undefined;

    if (hasGate && !pathname.startsWith('/api/') && headers.authorization !== `Basic ${btoa('gate:keeper')}`)
      return send(401, '', { 'www-authenticate': 'Basic realm="staging"' });
    if (pathname === '/api/login' || pathname === '/api/token') {
      const fields = body.startsWith('{') ? JSON.parse(body) : Object.fromEntries(new URLSearchParams(body));
      app.logins.push(fields.name);
      await app.beforeLogin(fields.name);
      if (fields.password !== PASSWORD || app.accounts?.has(fields.name) === false) {
        return send(401, { error: `no account has the password ${fields.password}` });
      }
      const exp = Math.ceil(Date.now() / 1000) + app.lifetime;
      const issued = pathname === '/api/token' ? jwt({ exp }) : randomUUID();
      app.sessions.set(issued, { name: fields.name, exp });
      if (pathname === '/api/token') return send(200, { data: { token: issued } }, { 'x-issued': issued });
      return send(200, {}, { 'set-cookie': `sid=${issued}; Path=/; HttpOnly; Max-Age=${app.lifetime}` });
    }
    if (pathname === '/api/signup') return send(201, { created: Boolean(app.accounts.add(body)) });
    if (pathname === '/api/me') return send(name ? 200 : 401, { name, method, body });
    if (pathname === '/api/logout') return send(200, { ended: app.sessions.delete(token) });
    if (pathname === '/api/leave')
      return send(200, { ended: app.sessions.delete(token) }, { 'set-cookie': 'sid=; Path=/; Max-Age=0' });
    if (pathname === '/api/forget') return send(200, { ended: app.sessions.delete(token) });
    if (pathname === '/api/rotate' && name) {
      const next = randomUUID();
      app.sessions.set(next, session).delete(token);
      const [location, cookies] = [
        searchParams.get('to') ?? '',
        [`sid=${next}; Path=/; HttpOnly`, 'basket=full; Path=/'],
      ];
      return send(location ? 302 : 200, { name }, { location, 'set-cookie': cookies });
    }
    if (pathname === '/api/session') return send(200, name ? { name } : JSON.parse(searchParams.get('nobody')));
    if (pathname === '/api/nonce') return send(200, { nonce: randomUUID() });
    if (pathname === '/graphql') return send(200, { ended: app.sessions.delete(token) });
    if (pathname === '/reply')
      return send(Number(searchParams.get('status') ?? 200), searchParams.get('body') ?? '', {
        'set-cookie': searchParams.getAll('cookie'),
        location: searchParams.get('to') ?? '',
      });
    if (pathname === '/redirect')
      return send(Number(searchParams.get('status') ?? 302), '', { location: searchParams.get('to') });
    if (pathname === '/hang-up') return request.socket.destroy();
    send(200, pathname === '/login' ? LOGIN_PAGE : `<h1>${name ?? (hasGate ? 'staging' : 'nobody')}</h1>`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  app.url = `http://127.0.0.1:${server.address().port}`;
  return app;
}

/** A suite for the app. `auth` is the config's section, as data or as code; `config` adds to Playwright's. */
export function createSuite(app, auth, files, { config = '', use = '' } = {}) {
  return createProject({
    'playwright.config.ts': `export default {
      workers: 1, timeout: 120_000, expect: { timeout: 60_000 }, reporter: 'list', ${config}
      use: { baseURL: process.env.APP_URL ?? '${app.url}', launchOptions: ${LAUNCH_OPTIONS}, ${use} },
    };`,
    'who.ts': `export const who = async (request) => (await (await request.get('/api/me')).json()).name ?? 'nobody';
      export const shown = async (page) => { await page.goto('/'); return page.textContent('h1'); };`,
    ...(typeof auth === 'string' && { 'pwlabs.config.ts': `export default { auth: ${auth} };` }),
    ...(typeof auth === 'object' && { 'pwlabs.config.json': { auth } }),
    ...files,
  });
}

export function spec(body, from = '@playwright/test') {
  return `import { test, expect } from '${from}';\nimport { who, shown } from './who';\n${body}`;
}

/** One unchanged spec that expects `request` to be signed in. */
export function signedInAs(name) {
  return { 'a.spec.ts': spec(`test('me', async ({ request }) => expect(await who(request)).toBe('${name}'));`) };
}

export function expectPassed({ code, output }, tests) {
  expect(output).toMatch(new RegExp(`\\b${tests} passed`));
  expect(code, output).toBe(0);
}
