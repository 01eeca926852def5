import { describe, expect, test } from 'vitest';
import { createProject } from '../support/project.js';
import { COOKIE_LOGIN, startApp } from './app.js';
import { failure, logInTo } from './direct.js';

const NO_ENGINE = 'no Docker engine answers';

/** With no engine, a run that gets as far as its containers says so. */
async function say(
  command: string,
  auth: string,
  playwright = `{ use: { baseURL: 'http://127.0.0.1:1' } }`,
  exports = {},
) {
  const project = createProject({
    'pwlabs.config.js': `module.exports = { containers: { db: { image: 'db', exports: ${JSON.stringify(exports)} } }, auth: { ${auth} } };`,
    'playwright.config.js': `module.exports = ${playwright};`,
    'setup.js': 'module.exports = () => {};',
  });
  if (command === CHECK_AUTH) return project.node(['--eval', command]);
  return project.pwlabs(command.split(' '), { env: { DOCKER_HOST: `unix://${project.dir}/none`, HOME: project.dir } });
}

/** Prints doctor's lines about auth, without the run of Playwright that the whole command makes. */
const CHECK_AUTH = `const load = (file) => require(require('path').join(require.resolve('pwlabs'), '..', file));
  load('auth/doctor.js').checkAuth(load('config/load.js').loadProject())
    .then((checks) => console.error(load('doctor/format.js').formatChecks(checks)));`;

const LOGIN = `login: { path: '/login' }`;
const UNSET = `users: { ann: { name: 'ann', password: process.env.UNSET } }`;
const SET = `users: { ann: { name: 'ann', password: 'secret' } }`;

describe.each([
  ['an unset password', [`${LOGIN}, ${UNSET}`], 'auth.users.ann.password is not set'],
  [
    'a field that the body needs',
    [`login: { path: '/', body: { a: '{email}' } }, ${SET}`],
    'auth.users.ann.email is not set',
  ],
  ['no baseURL', [`${LOGIN}, ${SET}`, '{}'], 'auth.login.path is "/login", and the Playwright config has no baseURL'],
])('%s', (_, configs, finding) => {
  test('fails doctor, and a run before its containers', async () => {
    expect((await say(CHECK_AUTH, ...configs)).stderr.replace(/ +/g, ' ')).toContain(`fail auth ${finding}`);
    const { code, stderr } = await say('test', ...configs);
    expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining(finding) });
    expect(stderr).not.toContain(NO_ENGINE);
  });
});

test.each([
  [
    'a container gives the base URL',
    ['test', `${LOGIN}, ${SET}`, '{ use: { baseURL: process.env.APP } }', { APP: 'http://{host}' }],
  ],
  ['a global setup may give it', ['test', `${LOGIN}, ${SET}`, `{ globalSetup: './setup.js' }`]],
  ["a web server's port gives it", ['test', `${LOGIN}, ${SET}`, `{ webServer: { command: 'true', port: 1 } }`]],
  ['only an optional field is unset', ['test', `${LOGIN}, users: { ann: { password: 'secret', otp: undefined } }`]],
  ['the user logs in on first use', ['test', `${LOGIN}, ${UNSET}, eager: false`]],
  ['another user is logged in', ['auth login bob', `${LOGIN}, ${UNSET}`]],
])('a run goes on where %s', async (_, args) => {
  expect((await say(...args)).stderr).toContain(NO_ENGINE);
});

test('an empty password of a login function fails doctor, and is a warning in a run', async () => {
  const auth = `login() {}, users: { ann: { password: '' } }`;
  expect((await say('doctor', auth)).stderr).toMatch(/fail +auth +auth.users.ann.password is empty/);
  expect((await say('test', auth)).stderr).toMatch(/warning: auth.users.ann.password is empty.*\n.*no Docker engine/);
});

test.each(['ann', 'login'])('the password %j does not garble our own words', async (password) => {
  const app = await startApp();
  const message = await failure(logInTo(app.url, { login: COOKIE_LOGIN, users: { ann: { name: 'ann', password } } }));
  expect(message).toMatch(/^could not log in "ann"[\s\S]*\n {2}Check auth.login and auth.users.ann.$/);
});
