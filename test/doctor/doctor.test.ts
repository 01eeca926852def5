import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { startSlack } from '../../scripts/slack-stand-in.mjs';
import { checkNode } from '../../src/doctor/checks.js';
import { CAPABILITIES } from '../../src/playwright/insides/capabilities.js';
import { hasDocker, IMAGES } from '../support/parts.js';
import { createProject } from '../support/project.js';

const CONTAINERS = { db: { image: IMAGES.redis } };

describe.runIf(hasDocker())('with an engine', () => {
  test('a sound set-up gets one line for each part, exits 0, and sends, runs and leaves nothing', async () => {
    const slack = await startSlack();
    const project = createProject({
      'pwlabs.config.json': {
        containers: CONTAINERS,
        auth: { login: { path: 'http://127.0.0.1:1/login' }, users: { admin: {} } },
        slack: { send: { webhook: slack.webhook } },
      },
      'playwright.config.js': `module.exports = { webServer: { command: 'touch started' } };`,
      'a.spec.js': `require('node:fs').writeFileSync('loaded', '');`,
    });
    const temp = createProject({}, { git: false });
    // Neither variable may reach the probes.
    const env = { TMPDIR: temp.dir, PW_TEST_REPORTER: project.path('a.spec.js'), PWDEBUG: '1' };
    const { code, stderr } = await project.pwlabs(['doctor'], { env });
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
    for (const name of Object.keys(CAPABILITIES)) expect(stderr).toMatch(new RegExp(`^ok +${name} `, 'm'));
    expect([project.git('status', '--short', '--ignored'), readdirSync(temp.dir).sort()]).toEqual([
      '',
      ['.gitignore', 'package.json'],
    ]);
    expect(stderr).not.toContain(slack.webhook);
    expect([code, slack.messages]).toEqual([0, []]);
  });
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
