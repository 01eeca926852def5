import { describe, expect, test } from 'vitest';
import { loadConfig } from '../config/load-config.js';
import { createProject, type Files } from '../support/project.js';
import { captureStderr, groupOf, notifyOf, runResult, spec, standIn, textOf } from './support.js';

const PASSING = spec(`test('works', () => {});`);
const FAILING = spec(`test('breaks', () => expect(1).toBe(2));`);
const NO_TARGET = 'pwlabs: nothing was posted to Slack: neither a webhook nor a token is set.';

async function setUp(files: Files, options = {}, more = {}) {
  const slack = await standIn();
  const config = { slack: { send: { webhook: slack.webhook }, ...options }, ...more };
  const project = createProject({
    'pwlabs.config.json': config,
    'playwright.config.js': 'module.exports = {};',
    ...files,
  });
  return { slack, project };
}

test("a run gives one message, whose totals are those of Playwright's summary", async () => {
  const { slack, project } = await setUp(
    {
      'playwright.config.js': 'module.exports = { retries: 1, workers: 1 };',
      'a.spec.ts': spec(`
        test('works', () => {});
        test('is known to fail', () => { test.fail(); expect(1).toBe(2); });
        test.skip('is skipped', () => {});
        test('settles', () => expect(test.info().retry, 'first try').toBe(1));
        test.describe('once', () => {
          test.describe.configure({ retries: 0 });
          test('should have failed', () => test.fail());
          test('hangs', async () => { test.setTimeout(100); await new Promise(() => {}); });
        });
        test.describe.serial('steps', () => {
          test('pings <!channel>', () => { throw new Error('\\u001b[31msee <http://127.0.0.1|this>\\u001b[39m\\nsecond line'); });
          test('follows', () => {});
        });`),
    },
    { projectName: 'Shop', reportUrl: 'https://example.com/report' },
  );
  const env = { GITHUB_ACTIONS: 'true', GITHUB_REF_NAME: 'main', GITHUB_SHA: 'abcdef0123', GITHUB_REPOSITORY: 'a/b' };
  const { code, stdout, stderr } = await project.pwlabs(['test', '--reporter=line'], {
    env: { ...env, GITHUB_RUN_ID: '7' },
  });

  expect(code).toBe(1);
  expect(stderr).toContain('posted to Slack.');
  expect(slack.messages).toHaveLength(1);
  const [message] = slack.messages;
  for (const total of ['2 passed', '3 failed', '1 flaky', '1 skipped', '1 did not run']) {
    expect(stdout).toContain(`  ${total}`);
  }
  expect(message.text).toBe(
    '❌ Shop: run failed. 2 passed · 3 failed (1 timed out) · 1 flaky · 1 skipped · 1 did not run',
  );
  expect(textOf(message)).toContain('*Total:* 8');
  expect(groupOf(message, 'failed')).toContain('should have failed`\n    ↳ `Expected to fail, but passed.`');
  expect(groupOf(message, 'failed')).toContain(
    '`a.spec.ts › steps › pings &lt;!channel&gt;` (failed 2 of 2 runs)\n    ↳ `Error: see &lt;http://127.0.0.1|this&gt;`',
  );
  expect(groupOf(message, 'timedOut')).toContain('Test timeout of 100ms exceeded.');
  expect(groupOf(message, 'flaky')).toMatch(/settles.*\n.*first try/);
  expect(groupOf(message, 'didNotRun')).toContain('follows');
  expect(groupOf(message, 'passed')).toContain('is known to fail');
  expect(textOf(message)).toContain(
    'Branch `main`  ·  Commit <https://github.com/a/b/commit/abcdef0123|`abcdef0`>  ·  <https://github.com/a/b/actions/runs/7|CI run>',
  );
});

describe('under on-failure, a run with no failed test is reported with its cause', () => {
  const hangs = spec(`test('hangs', async () => { console.log('started'); await new Promise(() => {}); });`);

  test.for([
    ['a global timeout', { 'a.spec.ts': hangs }, ['--global-timeout=1500'], /run timed out[\s\S]*Timed out waiting/],
    [
      'a spec that cannot load',
      { 'a.spec.ts': 'throw new Error("no such helper");' },
      [],
      /a\.spec\.ts:1: Error: no such helper/,
    ],
    ['no tests found', {}, [], /No tests found/],
    [
      'a config that cannot load',
      { 'playwright.config.js': 'throw new Error("no APP_URL");' },
      [],
      /Error: no APP_URL/,
    ],
    ['an unknown project', { 'a.spec.ts': PASSING }, ['--project=nope'], /"nope" not found/],
    [
      'a crash',
      {
        'playwright.config.js': "module.exports = { globalSetup: './up.js' };",
        'up.js': 'module.exports = () => process.exit(7);',
      },
      [],
      /ended with exit code 7/,
    ],
  ])('%s', async ([, files, args, cause]) => {
    const { slack, project } = await setUp(files, { when: 'on-failure' });
    const { code } = await project.pwlabs(['test', ...args]);
    expect(code).not.toBe(0);
    expect(slack.messages).toHaveLength(1);
    expect(slack.messages[0].text).toMatch(/^❌/);
    expect(textOf(slack.messages[0].blocks)).toMatch(cause);
  });

  test('an interruption', async () => {
    const { slack, project } = await setUp({ 'a.spec.ts': hangs }, { when: 'on-failure' });
    const run = project.start(['test']);
    await run.waitFor('started');
    run.kill('SIGTERM');
    expect((await run.done).code).toBe(143);
    expect(slack.messages.map(({ text }) => text)).toEqual(['❌ Playwright: run was interrupted. 1 interrupted']);
  });
});

test('unset and empty variables give one line and no error', async () => {
  const options = { send: { webhook: '${HOOK}' }, reportUrl: '${HOOK}', when: '${HOOK}', template: '${HOOK}' };
  const { project } = await setUp({ 'a.spec.ts': PASSING }, options);
  const { code, stderr } = await project.pwlabs(['test']);
  expect(code).toBe(0);
  expect(stderr.split('\n').filter((line) => /slack/i.test(line))).toEqual([NO_TARGET]);

  const empty = await loadConfig({ 'pwlabs.config.json': { slack: options } }, { env: { HOOK: '' } });
  const printed = captureStderr();
  await notifyOf(runResult('passed'), empty.config.slack);
  expect(printed()).toBe(`${NO_TARGET}\n`);
});

test('a failed send keeps the exit code, hides the webhook, and saves what the template function made', async () => {
  const slack = await standIn();
  slack.answerNext({ status: 404, body: 'no_service' });
  const project = createProject({
    'pwlabs.config.ts': `export default { slack: { send: { webhook: process.env.HOOK }, env: process.env,
      template: async (result, cases, { env }) => [{ type: 'section', text: { type: 'mrkdwn',
        text: [result.status, cases.length, env.STAGE, env.DB_PASSWORD].join(' ') } }] } };`,
    'a.spec.ts': PASSING,
  });
  const env = { HOOK: slack.webhook, STAGE: 'qa', DB_PASSWORD: 'hunter2' };
  const { code, output } = await project.pwlabs(['test'], { env });
  expect([code, slack.requests.length]).toEqual([0, 1]);
  expect(output).toContain('no_service: the webhook is wrong, or was removed');
  expect(output).toContain('The payload is in test-results/slack-payload.json.');
  expect(output).not.toContain(new URL(slack.webhook).pathname);
  const { text, blocks } = project.json('test-results/slack-payload.json');
  expect([text, textOf(blocks)]).toEqual(['✅ Playwright: run passed. 1 passed', 'passed 1 qa ••••••••']);
});

describe('the reporter alone', () => {
  /** Lists the reporter once for each of `variants`, which add to its options. */
  async function setUpAlone(files: Files = {}, variants = [{}]) {
    const slack = await standIn();
    const options = { send: { webhook: slack.webhook }, projectName: 'Alone' };
    const reporter = [['dot'], ...variants.map((more) => ['pwlabs/slack', { ...options, ...more }])];
    const config = `export default ${JSON.stringify({ reporter })};`;
    return { slack, project: createProject({ 'playwright.config.mjs': config, 'a.spec.ts': PASSING, ...files }) };
  }

  test('posts under plain Playwright, and with wrong options only warns', async () => {
    const { slack, project } = await setUpAlone({}, [{}, { projectName: 'Wrong', webhookUrl: 'x' }]);
    const { code, stderr } = await project.playwright(['test']);
    expect(code).toBe(0);
    expect(slack.messages.map(({ text }) => text)).toEqual(['✅ Alone: run passed. 1 passed']);
    expect(stderr).toMatch(/are not valid[\s\S]*webhookUrl/);
  });

  test('gives way to the injected one', async () => {
    const { slack, project } = await setUpAlone();
    project.write({ 'pwlabs.config.json': { slack: { send: { webhook: slack.webhook }, projectName: 'Injected' } } });
    await project.pwlabs(['test']);
    expect(slack.messages.map(({ text }) => text)).toEqual(['✅ Injected: run passed. 1 passed']);
  });

  test("waits for quarantine's verdict", async () => {
    const quarantine = [{ file: 'a.spec.ts', title: 'breaks', reason: 'known' }];
    const { slack, project } = await setUpAlone({ 'a.spec.ts': FAILING, 'pwlabs.config.json': { quarantine } });
    expect((await project.pwlabs(['test'])).code).toBe(0);
    expect(slack.messages.map(({ text }) => text)).toEqual(['✅ Alone: run passed. 1 failed (1 quarantined)']);
  });

  test('sends nothing for --list, nor does the injected one', async () => {
    const { slack, project } = await setUpAlone();
    expect((await project.playwright(['test', '--list'])).stdout).toContain('Total: 1 test');
    project.write({ 'pwlabs.config.json': { slack: { send: { webhook: slack.webhook } } } });
    expect((await project.pwlabs(['test', '--list'])).stdout).toContain('Total: 1 test');
    expect(slack.requests).toEqual([]);
  });
});
