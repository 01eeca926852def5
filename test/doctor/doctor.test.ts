import { describe, expect, test } from 'vitest';
import { startSlack } from '../../scripts/slack-stand-in.mjs';
import { checkNode } from '../../src/doctor/checks.js';
import { hasDocker, IMAGES } from '../support/parts.js';
import { createProject } from '../support/project.js';

const CONTAINERS = { db: { image: IMAGES.redis } };

describe.runIf(hasDocker())('with an engine', () => {
  test('a sound set-up gets one line for each part, exits 0 and sends nothing', async () => {
    const slack = await startSlack();
    const project = createProject({
      'pwlabs.config.json': {
        containers: CONTAINERS,
        auth: { login: { path: 'http://127.0.0.1:1/login' }, users: { admin: {} } },
        slack: { send: { webhook: slack.webhook } },
      },
    });
    const { code, stderr } = await project.pwlabs(['doctor']);
    await slack.close();
    expect(
      stderr
        .trimEnd()
        .split('\n')
        .filter((line) => !/^(ok|warn) /.test(line)),
    ).toEqual([]);
    for (const part of [
      'Node',
      'config',
      'Playwright',
      'browser',
      'burn-in',
      'Docker',
      'orphans',
      'session',
      'Slack',
    ]) {
      expect(stderr).toMatch(new RegExp(`^\\w+ +.{0,8}${part}`, 'im'));
    }
    expect(stderr).not.toContain(slack.webhook);
    expect([code, slack.messages]).toEqual([0, []]);
  });
});

test('a missing engine fails only a project that declares containers', async () => {
  const project = createProject({});
  const env = { DOCKER_HOST: `unix://${project.path('no.sock')}` };
  const optional = await project.pwlabs(['doctor'], { env });
  expect([optional.code, optional.stderr]).toEqual([0, expect.stringMatching(/^warn +Docker/m)]);
  project.write({ 'pwlabs.config.json': { containers: CONTAINERS } });
  const needed = await project.pwlabs(['doctor'], { env });
  expect([needed.code, needed.stderr]).toEqual([2, expect.stringMatching(/^fail +Docker/m)]);
});

test('an invalid config fails, with its problems', async () => {
  const { code, stderr } = await createProject({ 'pwlabs.config.json': { slak: {} } }).pwlabs(['doctor']);
  expect(stderr).toMatch(/^fail +config[\s\S]*did you mean "slack"/m);
  expect(code).toBe(2);
});

test('a Node that cannot require an ES module fails', () => {
  const versions = ['20.18.0', '20.19.0', '21.7.0', '22.11.0', '22.12.0', '24.0.0'];
  expect(versions.filter((version) => checkNode(version).status === 'ok')).toEqual(['20.19.0', '22.12.0', '24.0.0']);
});
