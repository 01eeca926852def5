import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Auth } from '@auth/core';
import Credentials from '@auth/core/providers/credentials';
import { expect, onTestFinished, test } from 'vitest';
import { createSuite, expectPassed, PASSWORD, spec } from './app.js';

async function startAuthJs(padding = 0) {
  const logins = [];
  const authorize = ({ name, password }) =>
    logins.push(name) && password === PASSWORD ? { id: name, name, image: 'x'.repeat(padding) } : null;
  const config = {
    secret: 's'.repeat(32),
    trustHost: true,
    basePath: '/auth',
    session: { maxAge: 600 },
    logger: { error() {} },
    providers: [Credentials({ authorize })],
  };
  const server = createServer(async (request, response) => {
    const { url, method, headers } = request;
    if (!url.startsWith('/auth')) return response.end();
    const body = (await text(request)) || undefined;
    const reply = await Auth(new Request(`http://${headers.host}${url}`, { method, headers, body }), config);
    response.writeHead(reply.status, [...reply.headers].flat()).end(await reply.text());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, logins };
}

const authWith = (
  more,
) => `{ ${more} defaultUser: 'ann', users: { ann: { name: 'ann', password: process.env.GUESS ?? ${JSON.stringify(PASSWORD)} } },
  async login({ request, user }) {
    const form = { ...(await (await request.get('/auth/csrf')).json()), ...user };
    await request.post('/auth/callback/credentials', { form });
  } }`;

const SPEC = spec(
  `const name = async (request) => (await (await request.get('/auth/session')).json())?.user.name;
  for (const title of '12') test(title, async ({ request, authToken }) => {
    const pieces = (await request.storageState()).cookies.filter(({ name }) => name.includes('session-token'));
    expect([pieces.map(({ value }) => value).join(''), await name(request)]).toEqual([authToken, 'ann']);
  });
  test('signs out', async ({ request }) => {
    await request.post('/auth/signout', { form: await (await request.get('/auth/csrf')).json() });
    expect(await name(request)).toBe(undefined);
  });
  test('after', async ({ request }) => expect(await name(request)).toBe('ann'));`,
  'pwlabs/auth',
);

test.each([
  ['no validate', '', 0, 2, 'the login was refused'],
  ['validate, and a cookie in pieces', `validate: '/auth/session',`, 4000, 1, 'auth.validate refused its session'],
])(
  'Auth.js with %s: the token, its expiry, a logout and a wrong password',
  async (_, more, padding, logins, refusal) => {
    const app = await startAuthJs(padding);
    const project = createSuite(app, authWith(more), { 'a.spec.ts': SPEC });
    expectPassed(await project.pwlabs(['test']), 4);
    expect(app.logins).toHaveLength(logins);
    expect((await project.pwlabs(['auth', 'status'])).stdout).toMatch(
      /valid.* in (9|10) min.* cookie authjs.session-token\n/,
    );
    const wrong = await project.pwlabs(['test'], { env: { GUESS: 'not the one' } });
    expect(wrong).toMatchObject({ code: 2, stderr: expect.stringContaining(refusal) });
  },
);
