import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { problemsWith } from '../../scripts/slack-stand-in.mjs';
import { createProject } from '../support/project.js';
import { groupOf, spec, standIn, textOf } from './support.js';

const SPECS = {
  'playwright.config.js':
    "if (process.env.BROKEN) throw new Error('no APP_URL');\nmodule.exports = { testDir: 'tests' };",
  'tests/a.spec.ts': spec(`test('works', () => {});`),
  'tests/b.spec.ts': spec(`test('races', () => expect(1).toBe(2));`),
};
const quarantine = [{ file: 'tests/b.spec.ts', title: 'races', reason: 'a known race' }];

test('shards post nothing, and `slack send` posts once for them all', async () => {
  const slack = await standIn();
  const config = { slack: { send: { webhook: '${HOOK}' }, when: '${WHEN}' }, quarantine };
  const env = { HOOK: slack.webhook };
  const project = createProject({ ...SPECS, 'pwlabs.config.json': config });
  for (const shard of [1, 2]) {
    const { code, stderr } = await project.pwlabs(['test', `--shard=${shard}/2`, '--reporter=blob'], { env });
    expect(code).toBe(0);
    expect(stderr).toContain('a shard posts nothing to Slack');
    // As downloaded artifacts are: a folder each, here with a name of the user's choice and another archive.
    cpSync(project.path(`blob-report/report-${shard}.zip`), project.path(`all blobs/job-${shard}/blob.zip`));
    cpSync(project.path('blob-report'), project.path('all blobs/copies'), { recursive: true });
    project.write({ [`all blobs/job-${shard}/trace.zip`]: 'no report' });
  }
  expect(slack.requests).toEqual([]);
  const send = (more = {}, folder = 'all blobs', where = project) =>
    where.pwlabs(['slack', 'send', folder], { env: { ...env, ...more } });

  // From another folder, as in a job of its own.
  const elsewhere = createProject({ ...SPECS, 'pwlabs.config.json': config });
  expect(await send({}, project.path('all blobs'), elsewhere)).toMatchObject({
    code: 0,
    output: 'pwlabs: posted to Slack.\n',
  });
  expect(slack.messages.map(({ text }) => text)).toEqual([
    '✅ Playwright: run passed. 1 passed · 1 failed (1 quarantined)',
  ]);
  expect(groupOf(slack.messages[0], 'quarantined')).toContain('`b.spec.ts › races` (failed; `a known race`)');

  // The Playwright config need not load there, and `when` holds.
  expect(await send({ BROKEN: '1', WHEN: 'on-failure' })).toMatchObject({
    code: 0,
    output: 'pwlabs: nothing was posted to Slack: slack.when is "on-failure".\n',
  });

  // The last shard's report alone does not pass for the run.
  expect((await send({}, 'blob-report')).code).toBe(0);
  expect(slack.messages[1].text).toMatch(/^❌.*No report came from shard 1\/2/);

  slack.answerNext({ status: 410, body: 'channel_is_archived' });
  expect(await send()).toMatchObject({ code: 1, stderr: expect.stringContaining('all blobs/slack-payload.json') });

  const preview = await project.pwlabs(['slack', 'preview', 'all blobs'], { env });
  expect(JSON.parse(preview.stdout).blocks).toEqual(slack.messages[0].blocks);
  expect(slack.messages).toHaveLength(2);
});

test('a burn-in shard that died fails the joined message, and one with nothing to run does not', async () => {
  const slack = await standIn();
  const project = createProject({ 'pwlabs.config.json': { slack: { send: { webhook: slack.webhook } } } });
  project.write({ 'a.spec.ts': spec(`test('a', () => {});`), 'b.spec.ts': spec(`test('b', () => {});`) });
  const joinedAfter = async (shard: string) => {
    const args = ['burn-in', `--shard=${shard}`, '--repeat-each=1', '--reporter=blob'];
    await project.pwlabs(args, { env: { PWTEST_BLOB_DO_NOT_REMOVE: '1' } });
    await project.pwlabs(['slack', 'send', 'blob-report']);
    return slack.messages.at(-1).text;
  };
  expect(await joinedAfter('1/3')).toMatch(/^❌.*burn-in failed.*No report came from shard 2\/3\./);
  expect(await joinedAfter('2/3')).toMatch(/^✅.*burn-in passed. 2 passed/);

  // The blob report of this shard says that it passed.
  project.write({ 'b.spec.ts': spec(`test.only('b', () => {}); test('c', () => {});`) });
  expect(await joinedAfter('2/3')).toMatch(/^❌.*burn-in failed/);
  expect(textOf(slack.messages.at(-1))).toContain('1 not run');
});

test('`slack send` says why it cannot post, and exits 2', async () => {
  const project = createProject({ 'pwlabs.config.json': { slack: {} }, 'empty/a.txt': '', 'torn/report.zip': 'PK' });
  for (const [folder, reason] of [
    ['nowhere', 'nowhere is not a folder'],
    ['empty', 'empty holds no blob report'],
    ['torn', 'could not merge the reports in torn'],
  ]) {
    const { code, stderr } = await project.pwlabs(['slack', 'send', folder]);
    expect([code, stderr]).toEqual([2, expect.stringContaining(reason)]);
    expect(stderr).not.toMatch(/^\s+at /m);
  }
  project.write({ 'pwlabs.config.json': {} });
  expect(await project.pwlabs(['slack', 'send', 'torn'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('no `slack` key'),
  });
});

test('`slack preview` prints a sample payload and a Block Kit Builder link, and sends nothing', async () => {
  const slack = await standIn();
  const project = createProject({
    'pwlabs.config.json': { slack: { send: { webhook: slack.webhook }, projectName: 'Shop' } },
  });
  const { code, stdout, stderr } = await project.pwlabs(['slack', 'preview']);
  const payload = JSON.parse(stdout);
  expect([code, problemsWith(payload), slack.requests]).toEqual([0, [], []]);
  expect(textOf(payload)).toContain('Shop: run failed');
  const [, fragment] = /https:\/\/app\.slack\.com\/block-kit-builder#(\S+)/.exec(stderr);
  expect(JSON.parse(decodeURIComponent(fragment))).toEqual({ blocks: payload.blocks });
});

test('shards that fail before any test reach `slack send` with their cause, and without its secrets', async () => {
  const slack = await standIn();
  const project = createProject({
    'pwlabs.config.json': { slack: { send: { webhook: slack.webhook }, when: 'on-failure' } },
    'playwright.config.js': "throw new Error('cannot use ' + process.env.API_TOKEN);",
  });
  for (const shard of ['1/2', '2/2'])
    await project.pwlabs(['test', '--shard', shard], { env: { API_TOKEN: 'abcdef123' } });
  expect(slack.requests).toEqual([]);
  expect((await project.pwlabs(['slack', 'send', 'blob-report'])).code).toBe(0);
  expect(slack.messages.map(({ text }) => text)).toEqual([
    '❌ Playwright: run failed. No tests ran. `Shard 1/2, 2/2: Error: cannot use ••••••••`',
  ]);

  project.write({ 'blob-report/pwlabs-shard-1-of-2.json': { version: 2, shard: '1/2' } });
  expect(await project.pwlabs(['slack', 'send', 'blob-report'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('written by a newer pwlabs'),
  });
});
