import { expect, test } from 'vitest';
import { createProject } from '../support/project.js';

test.each([
  [['tset'], "unknown command 'tset'\n(Did you mean test?)"],
  [['init', '--format', 'xml'], 'Allowed choices are ts, json'],
  [['test', '--pwlabs-config'], 'argument missing'],
  [['test', '--pwlabs-config', 'gone.json'], 'cannot read gone.json: it does not exist'],
  [['--pwlabs-config', 'a.toml', 'test'], 'a.toml is not a kind of config'],
])('%j exits 2 and says why on stderr', async (args, message) => {
  const { code, stdout, stderr } = await createProject({}, { git: false }).pwlabs(args);
  expect(stderr).toContain(message);
  expect([code, stdout]).toEqual([2, '']);
});

test('--help names every command', async () => {
  const { code, stdout } = await createProject({}, { git: false }).pwlabs(['--help']);
  const commands = [...stdout.split('Commands:')[1].matchAll(/^ {2}([a-z-]+)/gm)].map(([, name]) => name);
  expect(commands).toEqual([
    'init',
    'test',
    'burn-in',
    'report',
    'up',
    'down',
    'auth',
    'slack',
    'profile',
    'doctor',
    'help',
  ]);
  expect(code).toBe(0);
});
