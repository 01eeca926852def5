import { messageOf } from '../../shared/errors.js';
import { warn } from '../../shared/terminal.js';
import { count } from '../../shared/text.js';
import { section } from '../blocks/blocks.js';
import { fitBlocks, sizeOf } from '../blocks/fit.js';
import { withoutMarkdown } from '../blocks/markdown.js';
import type { Message, Payload } from '../types.js';
import { JSON_HEADERS, post } from './http.js';
import { Refusal } from './refusal.js';
import type { Target } from './target.js';
import { type Posted, postMessage, shareImages } from './web-api.js';

const NO_PREVIEWS = { unfurl_links: false, unfurl_media: false };
const BLOCKS_REFUSED = /^(invalid_blocks|invalid_blocks_format)$/;
const TOO_LONG = /^(msg_blocks_too_long|msg_too_long|HTTP 413)$/;
/** Below this size the summary says as much. */
const SHORTEST = 1500;

/** Posts a message and its thread. It throws only where the message itself was not posted. */
export async function deliver(target: Target, { payload, thread }: Message, deadline: number): Promise<void> {
  const posted = await postAsMuchAsIsTaken(target, payload, deadline);
  if (!thread || !posted || 'webhook' in target) return;
  try {
    const reply = { ...thread.details, channel: posted.channel, thread_ts: posted.ts };
    await postAsMuchAsIsTaken(target, reply, deadline);
    await shareImages(target, thread.screenshots, posted, deadline);
  } catch (error) {
    warn(`the Slack message was posted, but not all of its thread: ${messageOf(error)}`);
  }
}

/** Where Slack refuses blocks, a shorter or plainer message is better than none. */
async function postAsMuchAsIsTaken(target: Target, payload: Payload, deadline: number): Promise<Posted | undefined> {
  const hasMarkdown = payload.blocks.some(({ type }) => type === 'markdown');
  try {
    return await postPayload(target, payload, deadline, !hasMarkdown);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const size = sizeOf(payload.blocks);
    if (TOO_LONG.test(error.code) && size > SHORTEST) {
      warn(`Slack refused a message of ${count(size, 'character')} for its size, so a shorter one is sent.`);
      return postAsMuchAsIsTaken(
        target,
        { ...payload, blocks: fitBlocks(payload.blocks, Math.floor(size / 2)) },
        deadline,
      );
    }
    const blamesBlocks = BLOCKS_REFUSED.test(error.code) || TOO_LONG.test(error.code);
    // Webhooks have been seen to answer `markdown` blocks with a bare 500.
    if (hasMarkdown && (blamesBlocks || error.code === 'invalid_payload' || error.status >= 500)) {
      return postAsMuchAsIsTaken(target, { ...payload, blocks: fitBlocks(withoutMarkdown(payload.blocks)) }, deadline);
    }
    if (!blamesBlocks) throw error;
    const posted = await postPayload(target, { ...payload, blocks: [section(payload.text)] }, deadline, true);
    warn(`Slack refused the message's blocks, so only its summary was posted: ${error.message}`);
    return posted;
  }
}

async function postPayload(
  target: Target,
  payload: Payload,
  deadline: number,
  retryServerError: boolean,
): Promise<Posted | undefined> {
  const message = { ...payload, ...NO_PREVIEWS };
  if (!('webhook' in target)) return postMessage(target, message, deadline);
  const body = JSON.stringify(message);
  const answer = await post(target.webhook, { headers: JSON_HEADERS, body, deadline, retryServerError });
  if (answer.status >= 300) throw new Refusal(answer);
  return undefined;
}
