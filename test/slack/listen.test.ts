import { createHmac } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { createSlackHandler } from '../../src/public/slack.js';
import { WithOptionsTemplate } from '../../src/public/slack-templates.js';
import { createProject } from '../support/project.js';
import { captureStderr, many, runResult, standIn, textOf } from './support.js';

const SECRET = 'signing-secret';
const blocks = WithOptionsTemplate(runResult(), [...many(2, 'failed'), ...many(1, 'flaky'), ...many(1, 'passed')], {
  reportUrl: 'https://example.com',
});
const [select, button] = blocks.find(({ type }) => type === 'actions').elements;
const choosing = (index: number) => ({ ...select, selected_option: select.options[index] });

beforeEach(() => {
  for (const name of Object.keys(process.env)) if (/_proxy$|^SLACK_/i.test(name)) vi.stubEnv(name, undefined);
});
afterEach(() => void vi.unstubAllEnvs().useRealTimers());

function signed(body: string, { secret = SECRET, age = 0 } = {}) {
  const timestamp = String(Math.round(Date.now() / 1000) - age);
  const signature = `v0=${createHmac('sha256', secret).update(`v0:${timestamp}:${body}`).digest('hex')}`;
  return { method: 'POST', body, headers: { 'x-slack-request-timestamp': timestamp, 'x-slack-signature': signature } };
}

function formOf(slack, action) {
  const payload = { type: 'block_actions', response_url: slack.responseUrl, actions: [action], message: { blocks } };
  return String(new URLSearchParams({ payload: JSON.stringify(payload) }));
}

const statusOf = async (init) =>
  (await createSlackHandler({ signingSecret: SECRET })(new Request('http://127.0.0.1/', init))).status;

test("`slack listen` shows the chosen status's tests to the chooser alone, on loopback", async () => {
  const slack = await standIn();
  const project = createProject({
    'pwlabs.config.json': { envFiles: ['.env'] },
    '.env': `SLACK_SIGNING_SECRET=${SECRET}`,
  });
  const listener = project.start(['slack', 'listen', '--port', '0']);
  const [url, port] = /http:\/\/127\.0\.0\.1:(\d+)/.exec(await listener.waitFor(/http:.*\n/));

  expect((await fetch(url)).status).toBe(405);
  expect((await fetch(url, signed('x'.repeat(1024 * 1024 + 1)))).status).toBe(413);
  expect((await fetch(`${url}/any/path`, signed(formOf(slack, choosing(0))))).status).toBe(200);
  await expect.poll(() => slack.replies).toMatchObject([{ response_type: 'ephemeral', replace_original: false }]);
  expect(textOf(slack.replies[0].blocks).match(/› \w+ \d/g)).toEqual(['› failed 0', '› failed 1']);

  const second = await project.pwlabs(['slack', 'listen', '--port', port]);
  expect(second).toMatchObject({ code: 2, stderr: expect.stringContaining('the port is in use') });
  listener.kill('SIGTERM');
  expect((await listener.done).code).toBe(143);
});

test('a request that is unsigned, wrongly signed, changed, old or from the future is refused', async () => {
  const slack = await standIn();
  const body = formOf(slack, choosing(0));
  for (const init of [
    { method: 'POST', body },
    signed(body, { secret: 'another' }),
    { ...signed(body), body: formOf(slack, choosing(1)) },
    signed(body, { age: 310 }),
    signed(body, { age: -400 }),
  ]) {
    expect(await statusOf(init)).toBe(401);
  }
  expect(slack.requests).toEqual([]);
});

test('a body is capped even where it has no length', async () => {
  const body = new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(65_536)) });
  expect(await statusOf({ method: 'POST', body, duplex: 'half' })).toBe(413);
});

test('the report button is acknowledged with no reply, and a signed request with no payload is refused', async () => {
  const slack = await standIn();
  expect(await statusOf(signed(formOf(slack, button)))).toBe(200);
  expect(await statusOf(signed('payload=%7B'))).toBe(400);
  expect(slack.requests).toEqual([]);
});

test('Slack gets its 200 while the reply still hangs', async () => {
  const stderr = captureStderr();
  const slack = await standIn();
  slack.answerNext('hang', { status: 404 });
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  expect(await statusOf(signed(formOf(slack, choosing(1))))).toBe(200);
  expect(slack.requests.length).toBeLessThan(2);
  while (slack.requests.length === 0) await sleep(10);
  // Ends the attempt that hangs.
  vi.advanceTimersByTime(8000).useRealTimers();
  await expect.poll(stderr).toContain('could not answer the status filter: Slack answered HTTP 404');
});

test('there is no handler without a signing secret', () => {
  expect(() => createSlackHandler({ signingSecret: '' })).toThrow('Set SLACK_SIGNING_SECRET');
});
