import { readFileSync, statSync, utimesSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { accountOf } from '../../src/auth/accounts/account.js';
import { readySession } from '../../src/auth/sessions/sessions.js';
import { folderName, readSession, sessionFolder, writeSession } from '../../src/auth/sessions/store.js';
import { settingsOf } from '../../src/auth/settings.js';
import { configSchema } from '../../src/config/schema.js';
import { withLock } from '../../src/shared/system/lock.js';
import { createProject } from '../support/project.js';

/** As release 0.1 wrote it. Never edit this: every later release must open it. */
const VERSION_1 = `{
  "cookies": [
    { "name": "sid", "value": "abc", "domain": "localhost", "path": "/", "expires": -1, "httpOnly": true, "secure": false, "sameSite": "Lax" }
  ],
  "origins": [{ "origin": "http://localhost:3000", "localStorage": [{ "name": "theme", "value": "dark" }] }],
  "pwlabs": {
    "version": 1,
    "user": "Admin@example.com",
    "environment": "local",
    "baseUrl": "http://localhost:3000",
    "credentials": "0123456789abcdef:4a3b660dfee98bd48065b2183ec35b8616765dd408a4c2b983cc1f8d1f1da01a",
    "token": "abc",
    "header": { "name": "Authorization", "value": "Bearer abc", "origin": "http://localhost:3000", "inBrowser": true },
    "sessionStorage": [{ "origin": "http://localhost:3000", "items": [{ "name": "tab", "value": "1" }] }],
    "createdAt": "2026-01-01T00:00:00.000Z",
    "expiresAt": "2999-01-01T00:00:00.000Z"
  }
}`;
const FOLDER = '.auth/local/admin@example_com~268c1072bf0533a0';

const stored = (content) => createProject({ [`${FOLDER}/storage-state.json`]: content }, { git: false });

test('a session stored in version 1 is found, opened whole and used', () => {
  const project = stored(VERSION_1);
  const config = configSchema.parse({
    auth: { login: { path: '/login' }, users: { 'Admin@example.com': { password: 'pw' } } },
  });
  const settings = settingsOf({ config, configFile: undefined, dir: project.dir });
  const account = accountOf(
    settings,
    { userIdentifier: 'Admin@example.com', environment: 'local' },
    'http://localhost:3000/',
  );
  const { pwlabs, ...state } = JSON.parse(VERSION_1);
  const { version, ...facts } = pwlabs;
  expect(readySession(account)).toEqual({
    ...facts,
    state,
    createdAt: Date.UTC(2026, 0),
    expiresAt: Date.UTC(2999, 0),
  });
});

test('a write replaces the file and never changes the old one, and gives the same format', () => {
  const folder = stored(VERSION_1).path(FOLDER);
  const file = path.join(folder, 'storage-state.json');
  const before = statSync(file).ino;
  writeSession(folder, readSession(folder));
  expect(statSync(file).ino).not.toBe(before);
  expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual(JSON.parse(VERSION_1));
});

test.each([
  ['empty', ''],
  ['null', 'null'],
  ["another tool's", '{ "cookies": [], "origins": [] }'],
  ["a later version's", VERSION_1.replace('"version": 1', '"version": 2')],
  ['misshapen', VERSION_1.replace('"cookies"', '"biscuits"')],
])('a file that is %s is no session', (_, content) => {
  expect(readSession(stored(content).path(FOLDER))).toBeUndefined();
});

test('any name stays inside the folder, is valid on Windows, and differs from all others whatever the case', () => {
  const awkward = [
    '../x',
    '..',
    '.',
    '',
    'a/b',
    'a\\b',
    'a_b',
    'admin',
    'Admin',
    'ADMIN',
    'admin.',
    'con',
    'nul.txt',
    'C:',
  ];
  const more = [
    'ann@example.com',
    'Ann@example.com',
    '\u00e9',
    'e\u0301',
    '\ud800',
    '\ud801',
    'x'.repeat(300),
    'x'.repeat(301),
  ];
  const names = new Set([...awkward, ...more, ...fc.sample(fc.string({ unit: 'binary' }), { seed: 5, numRuns: 500 })]);
  for (const name of [...names]) names.add(folderName(name));
  for (const name of names) {
    expect(path.dirname(path.dirname(sessionFolder('/store', name, name)))).toBe('/store');
    expect(folderName(name)).toMatch(/^(?!(con|nul)(\.|$))[\w.@+~-]{0,63}[a-z0-9]$/);
  }
  expect(new Set([...names].map((name) => folderName(name).toLowerCase())).size).toBe(names.size);
  expect(['admin', 'ann@example.com'].map(folderName)).toEqual(['admin', 'ann@example.com']);
});

test('a lock from another host is kept while its holder shows life, and taken once it is silent', async () => {
  const project = createProject({ 'lock/elsewhere.1.x': '' }, { git: false });
  let entered = false;
  const waiting = withLock(project.path('lock'), async () => (entered = true));
  await new Promise((resolve) => setTimeout(resolve, 100));
  expect(entered).toBe(false);
  utimesSync(project.path('lock/elsewhere.1.x'), 0, 0);
  await waiting;
  expect([entered, project.exists('lock')]).toEqual([true, false]);
});
