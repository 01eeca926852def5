import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { composeMessage } from '../../src/slack/message/compose.js';
import { send } from '../../src/slack/transport/notify.js';
import { createProject } from '../support/project.js';
import { captureStderr, many, notifyOf, runResult, spec, standIn, testCase, textOf } from './support.js';

beforeEach(() => {
  for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) vi.stubEnv(name, undefined);
});
afterEach(() => void vi.unstubAllEnvs());

async function post(options, { limitMs = undefined, testCases = many(1, 'failed') } = {}) {
  const stderr = captureStderr();
  const dir = mkdtempSync(path.join(tmpdir(), 'pwlabs-slack-'));
  onTestFinished(() => rmSync(dir, { recursive: true }));
  const sent = await send(
    () => composeMessage({ result: runResult(), testCases }, options, dir),
    options,
    dir,
    limitMs,
  );
  return {
    sent,
    stderr: stderr(),
    saved: () => JSON.parse(readFileSync(path.join(dir, 'slack-payload.json'), 'utf8')),
  };
}

const hookOf = ({ webhook }) => ({ send: { webhook } });
const botOf = ({ token, channel, apiUrl }, more = {}) => ({ send: { token, channel, apiUrl, ...more } });

describe.for([
  ['a webhook', hookOf],
  ['a bot', botOf],
])('%s', ([, optionsOf]) => {
  test('sends a shorter message, with its failures and its last line, when one is refused for its size', async () => {
    const slack = await standIn({ longest: 3000 });
    const { stderr } = await post({ ...optionsOf(slack), maxPerStatus: 500 }, { testCases: many(500, 'failed') });
    expect(stderr).toContain('for its size, so a shorter one is sent');
    expect(slack.messages).toHaveLength(1);
    expect(textOf(slack.messages[0].blocks)).toMatch(/failed 3 broke[\s\S]*…and \d+ more[\s\S]*UTC$/);
  });

  test('waits as long as Retry-After says', async () => {
    const slack = await standIn();
    slack.answerNext({ status: 429, headers: { 'retry-after': '2' } });
    expect((await post(optionsOf(slack))).sent).toBe(true);
    expect(slack.messages).toHaveLength(1);
    // A lower bound, which load cannot break.
    expect(slack.requests[1].at - slack.requests[0].at).toBeGreaterThan(1900);
  });

  test('tries again after a 5xx and a dropped connection', async () => {
    const slack = await standIn();
    slack.answerNext({ status: 503 }, 'drop');
    expect((await post(optionsOf(slack))).sent).toBe(true);
    expect([slack.requests.length, slack.messages.length]).toEqual([3, 1]);
  });

  test('gives up on a server that never answers, and saves the payload', async () => {
    const slack = await standIn();
    slack.answerNext('hang');
    const { sent, stderr, saved } = await post(optionsOf(slack), { limitMs: 300 });
    expect([sent, stderr]).toEqual([false, expect.stringContaining('did not answer in time')]);
    expect(saved().text).toContain('1 failed');
    expect(stderr + JSON.stringify(saved())).not.toMatch(/standInWebhookSecret|xoxb/);
  });
});

test('with the real limits, a Slack that stalls in every way is given up on within 30 s', async () => {
  const slack = await standIn();
  slack.answerNext('hang', { status: 429, headers: { 'retry-after': '10' } }, 'hang', 'hang');
  const result = await Promise.race([post(hookOf(slack)), setTimeout(30_000, 'too late', { ref: false })]);
  expect(result).toMatchObject({ sent: false, stderr: expect.stringContaining('did not answer in time') });
});

test('a Retry-After beyond the time limit, and a third 5xx, end the attempt', async () => {
  const slack = await standIn();
  slack.answerNext(
    { status: 429, headers: { 'retry-after': '30' } },
    ...Array(3).fill({ status: 502, body: slack.webhook }),
  );
  expect((await post(hookOf(slack))).stderr).toContain('rate_limited: Slack asks to wait 30 s');
  expect(slack.requests).toHaveLength(1);
  const { stderr } = await post(hookOf(slack));
  expect(stderr).toContain('HTTP 502: the fault is at Slack');
  expect(stderr).not.toContain('standInWebhookSecret');
  expect(slack.requests).toHaveLength(4);
});

test.for([
  [{ channel: '#uninvited' }, 'not_in_channel: invite the bot to #uninvited.', 1],
  [{ channel: '#nowhere' }, 'channel_not_found: check that #nowhere exists', 1],
  [{ token: 'xoxb-revoked' }, 'invalid_auth: the token is wrong', 1],
  [{ channel: '' }, 'slack.send.channel is not set', 0],
  [{ token: undefined, webhook: 'revoked/path' }, 'slack.send.webhook is not a URL', 0],
])('a refusal comes with its cure, and is not tried again: %j', async ([wrong, cure, requests]) => {
  const slack = await standIn();
  const { sent, stderr } = await post(botOf(slack, wrong));
  expect([sent, slack.requests.length, stderr]).toEqual([false, requests, expect.stringContaining(cure)]);
  expect(stderr).not.toMatch(/xoxb|revoked\//);
});

test('a table that the webhook refuses is sent as sections', async () => {
  const slack = await standIn({ refuseMarkdown: true });
  await post({ ...hookOf(slack), template: 'table', env: { STAGE: 'a|b <!here>' } });
  expect(slack.requests).toHaveLength(2);
  expect(textOf(slack.messages)).toContain('*Variable | Value*\nSTAGE | a|b &lt;!here&gt;');
});

test('where Slack refuses the blocks, the summary alone is posted', async () => {
  const slack = await standIn();
  slack.answerNext({ status: 400, body: 'invalid_blocks' });
  expect((await post(hookOf(slack))).stderr).toContain('only its summary was posted: invalid_blocks');
  expect(textOf(slack.messages[0].blocks)).toBe('❌ Playwright: run failed. 1 failed');
});

test.for([
  ['always', ['✅', '❌']],
  ['on-failure', ['❌']],
  ['never', []],
])('of a run that passes and one that fails, when: %s posts %j', async ([when, marks]) => {
  const slack = await standIn();
  captureStderr();
  for (const status of ['passed', 'failed']) await notifyOf(runResult(status), { ...hookOf(slack), when });
  expect(slack.messages.map(({ text }) => text[0])).toEqual(marks);
});

test('a shard posts its own message when it is asked to', async () => {
  const slack = await standIn();
  captureStderr();
  await notifyOf(runResult('passed', { shard: '1/2' }), { ...hookOf(slack), sendFromShards: true });
  expect(slack.messages.map(({ text }) => text)).toEqual(['✅ Playwright: run passed (shard 1/2). 1 passed']);
});

describe('the thread', () => {
  test("holds each failure's error and screenshot", async () => {
    const slack = await standIn();
    const project = createProject({
      'pwlabs.config.json': { slack: { ...botOf(slack), thread: true } },
      'shot.png': 'pixels',
      'a.spec.ts': spec(`test('breaks', async () => {
        await test.info().attach('screenshot', { path: 'shot.png' });
        expect(1).toBe(2);
      });`),
    });
    await project.pwlabs(['test']);
    const [message, reply] = slack.messages;
    expect([message.thread_ts, reply.thread_ts]).toEqual([undefined, '1700000000.000001']);
    expect(textOf(reply)).toContain('Expected: 2\nReceived: 1');
    expect(slack.uploads).toEqual([
      {
        title: 'a.spec.ts › breaks',
        filename: 'failure-1.png',
        bytes: Buffer.from('pixels'),
        thread_ts: reply.thread_ts,
      },
    ]);
  });

  test('is left out unless it is asked for, and its failure is only a warning', async () => {
    const slack = await standIn({ scopes: ['chat:write'] });
    const testCases = [
      testCase('t', 'failed', 'no', [{ name: 's', contentType: 'image/png', body: Buffer.from('p') }]),
    ];
    await post(botOf(slack), { testCases });
    expect(slack.requests).toHaveLength(1);
    const { sent, stderr } = await post({ ...botOf(slack), thread: true }, { testCases });
    expect([sent, stderr]).toEqual([
      true,
      expect.stringContaining('missing_scope: give the app the files:write scope'),
    ]);
  });
});

describe('a proxy', () => {
  /** It passes everything on to the stand-in, and notes where it was asked to go. */
  async function startProxy(slack) {
    const { host, port } = new URL(slack.webhook);
    const asked: string[] = [];
    const server = createServer((incoming, outgoing) => {
      asked.push(new URL(incoming.url).host);
      incoming.pipe(request(slack.webhook, { method: 'POST' }, (answer) => answer.pipe(outgoing)));
    }).on('connect', ({ url }, socket) => {
      asked.push(url);
      const upstream = connect(Number(port), '127.0.0.1', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'));
      for (const side of [socket, upstream]) side.on('error', () => {});
      socket.pipe(upstream).pipe(socket);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    return { address: `127.0.0.1:${server.address().port}`, asked, host };
  }

  test('is used for an https address where HTTPS_PROXY names it', async () => {
    const slack = await standIn();
    const { address, asked, host } = await startProxy(slack);
    vi.stubEnv('HTTPS_PROXY', `http://me:hunter2@${address}`);
    // The stand-in speaks no TLS, so this gets as far as the tunnel.
    const { stderr } = await post({ send: { webhook: slack.webhook.replace('http:', 'https:') } });
    expect(asked[0]).toBe(host);
    expect(stderr).not.toContain('hunter2');
  });

  test('that never answers is given up on', async () => {
    const { webhook } = await standIn();
    const silent = createServer().on('connect', (_, socket) => socket.on('error', () => {}).unref());
    await once(silent.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void silent.close());
    vi.stubEnv('HTTPS_PROXY', `127.0.0.1:${silent.address().port}`);
    const { stderr } = await post({ send: { webhook: webhook.replace('http:', 'https:') } }, { limitMs: 500 });
    expect(stderr).toContain('did not answer in time');
  });

  test('carries the message, unless NO_PROXY names the host', async () => {
    const slack = await standIn();
    const { address, asked, host } = await startProxy(slack);
    vi.stubEnv('HTTP_PROXY', address);
    await post(hookOf(slack));
    vi.stubEnv('NO_PROXY', 'localhost,127.0.0.1');
    await post(hookOf(slack));
    expect([asked, slack.messages.length]).toEqual([[host], 2]);
  });
});
