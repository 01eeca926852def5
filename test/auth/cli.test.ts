import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, test } from 'vitest';
import { checkAuth } from '../../src/auth/doctor.js';
import { configSchema } from '../../src/config/schema.js';
import { createProject } from '../support/project.js';
import { COOKIE_LOGIN, createSuite, PASSWORD, signedInAs, startApp, USERS } from './app.js';

test('login, status and clear act on one user or all', async () => {
  const app = await startApp();
  const files = { ...signedInAs('never run'), 'test-results/last.txt': '' };
  const project = createSuite(app, { login: COOKIE_LOGIN, users: USERS }, files);
  const auth = (...args) => project.pwlabs(['auth', ...args]);

  expect(await auth('login', 'admin')).toMatchObject({
    code: 0,
    stdout: '',
    stderr: expect.stringContaining('logged in "admin"'),
  });
  expect((await auth('status')).stdout).toMatch(
    /^USER +ENVIRONMENT +STATE +AGE +EXPIRES +TOKEN\nadmin +local +valid +\d+ .*s +in (1 h|5\d min.*) +cookie sid\nshopper +local +not logged in +- +- +-\n$/,
  );
  await auth('login');
  await auth('login', 'admin', '--environment', 'qa');
  expect(app.logins.toSorted()).toEqual(['admin', 'admin', 'admin', 'shopper']);
  expect(project.exists('test-results/last.txt')).toBe(true);

  expect((await auth('status', 'admin')).stdout).toMatch(/^USER.*\nadmin +local +valid.*\nadmin +qa +valid.*\n$/);
  expect((await auth('clear', 'admin', '--environment', 'qa')).stderr).toBe('pwlabs: removed 1 session.\n');
  project.write({ '.auth/local/admin/notes.txt': 'mine' });
  expect((await auth('clear')).stderr).toBe('pwlabs: removed 2 sessions.\n');
  expect((await auth('clear', '../..')).stderr).toBe('pwlabs: no session is stored for "../..".\n');
  expect(project.read('.auth/local/admin/notes.txt')).toBe('mine');

  const typo = await auth('login', 'admn');
  expect([typo.code, typo.stderr]).toEqual([2, expect.stringContaining('Did you mean the user "admin"?')]);
  expect(app.logins).toHaveLength(4);
});

test('login starts the web server, and takes the base URL from its port', async () => {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const project = createProject({
    'app.cjs': `require('http').createServer((_, reply) => reply.setHeader('set-cookie', 'sid=1').end()).listen(${port}, '127.0.0.1');`,
    'e2e/playwright.config.ts': `export default { webServer: { command: 'node ../app.cjs', port: ${port} } };`,
    'pwlabs.config.json': { auth: { login: { path: '/' } } },
  });
  const { code, output } = await project.pwlabs(['auth', 'login', '-c', 'e2e']);
  expect(code, output).toBe(0);
  expect(project.json('.auth/local/default/storage-state.json').pwlabs.baseUrl).toBe(`http://localhost:${port}`);
});

test('a config that cannot work is refused, with no secret in the message', async () => {
  const refusal = async (auth, command = 'status') => {
    const { code, stderr } = await createProject({ 'pwlabs.config.json': { auth }, 'p.ts': '' }, { git: false }).pwlabs(
      ['auth', command],
    );
    expect([code, stderr.includes(PASSWORD)]).toEqual([2, false]);
    return stderr;
  };
  expect(await refusal({ login: COOKIE_LOGIN, provider: 'p.ts' })).toContain('auth.provider: must be left out');
  expect(await refusal({ login: { path: '/', cookie: 'sid' } })).toContain('auth.login.token: must say where');
  expect(await refusal({ pool: ['a', 'a'], users: { a: PASSWORD } })).toContain('auth.pool: must name each user once');
  expect(await refusal({ provider: 'p.ts' })).toContain('the default export of p.ts is not an AuthProvider');
  expect(await refusal({ storageDir: '..' })).toContain('storageDir is "..", which holds the project itself');
  expect(await refusal(undefined, 'login')).toContain('the pwlabs config has no `auth`');
});

test('the doctor reports the stored sessions and a provider that does not load, and changes nothing', async () => {
  const project = createProject({}, { git: false });
  const check = (config) => checkAuth({ config: configSchema.parse(config), configFile: undefined, dir: project.dir });
  const auth = { login: { path: 'http://127.0.0.1:1/login' }, users: USERS };
  expect(await check({})).toEqual([]);
  expect(await check({ auth })).toMatchObject([{ status: 'ok', finding: expect.stringContaining('none yet') }]);
  expect(project.exists('.auth')).toBe(false);
  project.write({ '.auth/local/admin/storage-state.json': '{"cook' });
  expect(await check({ auth })).toMatchObject([{ status: 'warn', finding: expect.stringContaining('local/admin') }]);
  expect((await check({ auth: {} }))[0]).toMatchObject({ status: 'warn', finding: 'the config has no way to log in' });
  expect(await check({ auth: { provider: 'gone.ts' } })).toMatchObject([{ status: 'fail' }]);
});
