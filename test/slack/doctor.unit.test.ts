import { expect, test } from 'vitest';
import { checkSlack } from '../../src/slack/doctor.js';
import { standIn } from './support.js';

const check = async (slack) =>
  (await checkSlack({ config: { slack }, dir: '.' })).map(({ status, finding }) => `${status}: ${finding}`);

test('doctor checks the settings, sends nothing and shows no secret', async () => {
  const { webhook, token, apiUrl, requests } = await standIn();
  expect(await check(undefined)).toEqual([]);
  expect(await check({ send: { webhook } })).toEqual([`ok: a webhook at ${new URL(webhook).host} (not tried)`]);
  expect(await check({ send: { token, apiUrl, channel: '#ci' } })).toEqual(['ok: a bot posts to #ci (not tried)']);
  expect(await check({ send: { token, apiUrl } })).toEqual(['fail: slack.send.channel is not set.']);
  expect(await check({ send: { webhook }, thread: true, reportUrl: 'report.html' })).toEqual([
    'warn: slack.thread is set, but a webhook cannot post into a thread',
    'warn: slack.reportUrl is not a URL, so there is no report button',
  ]);
  expect(await check({ send: { webhook: '' }, template: 'gone.tsx' })).toEqual([
    'warn: neither a webhook nor a token is set, so nothing is posted',
    'fail: cannot read gone.tsx: it does not exist.',
  ]);
  expect(requests).toEqual([]);
});
