import { readFile } from 'node:fs/promises';
import { parseJson } from '../../shared/values.js';
import type { Screenshot } from '../types.js';
import { JSON_HEADERS, post } from './http.js';
import { Refusal } from './refusal.js';
import type { Bot } from './target.js';

/** A posted message. `channel` is the ID, which uploads need even where the config gives a name. */
export interface Posted {
  channel: string;
  ts: string;
}

export function postMessage(bot: Bot, message: object, deadline: number): Promise<Posted> {
  return call(bot, 'chat.postMessage', { channel: bot.channel, ...message }, deadline);
}

/** Uploads images and shares them in a thread, as one reply. One whose file has gone is left out. */
export async function shareImages(
  bot: Bot,
  images: readonly Screenshot[],
  to: Posted,
  deadline: number,
): Promise<void> {
  const files: { id: string; title: string }[] = [];
  for (const { title, filename, path = '', base64 } of images) {
    const body = base64 ? Buffer.from(base64, 'base64') : await readFile(path).catch(() => undefined);
    if (!body?.length) continue;
    const form = new URLSearchParams({ filename, length: String(body.length) });
    const slot = await call<{ upload_url: string; file_id: string }>(bot, 'files.getUploadURLExternal', form, deadline);
    const answer = await post(slot.upload_url, {
      headers: { 'content-type': 'application/octet-stream' },
      body,
      deadline,
    });
    if (answer.status !== 200) throw new Refusal(answer);
    files.push({ id: slot.file_id, title });
  }
  if (files.length === 0) return;
  await call(bot, 'files.completeUploadExternal', { files, channel_id: to.channel, thread_ts: to.ts }, deadline);
}

async function call<Reply>(bot: Bot, method: string, fields: object, deadline: number): Promise<Reply> {
  const isForm = fields instanceof URLSearchParams;
  const type = isForm ? { 'content-type': 'application/x-www-form-urlencoded' } : JSON_HEADERS;
  const { status, body } = await post(bot.apiUrl + method, {
    headers: { ...type, authorization: `Bearer ${bot.token}` },
    body: isForm ? String(fields) : JSON.stringify(fields),
    deadline,
  });
  const reply = parseJson<{ ok?: boolean; error?: string; needed?: string }>(body);
  if (reply?.ok) return reply as Reply;
  throw new Refusal({ status, body: String(reply?.error ?? '') }, { channel: bot.channel, scope: reply?.needed });
}
