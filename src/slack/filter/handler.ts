import { createHmac, timingSafeEqual } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, PwlabsError } from '../../shared/errors.js';
import { warn } from '../../shared/terminal.js';
import { parseJson } from '../../shared/values.js';
import { isHttpUrl } from '../blocks/text.js';
import { type Interaction, replyTo } from './reply.js';

const MAX_BODY_BYTES = 1024 * 1024;
const MAX_AGE_SECONDS = 5 * 60;
/** Slack wants its 200 within 3 s, but a serverless function may be frozen once it has answered. */
const REPLY_WAIT_MS = 1500;
const REPLY_LIMIT_MS = 20_000;

export interface SlackHandlerOptions {
  /** The Slack app's signing secret. Default: the variable SLACK_SIGNING_SECRET. */
  signingSecret?: string | undefined;
}

/** Makes the handler for a Slack app's interactivity URL, which answers the status filter and the report button. */
export function createSlackHandler(options: SlackHandlerOptions = {}): (request: Request) => Promise<Response> {
  const secret = (options.signingSecret ?? process.env.SLACK_SIGNING_SECRET)?.trim();
  if (!secret) {
    throw new PwlabsError("there is no signing secret, so Slack's requests cannot be told from others.", {
      cure: "Set SLACK_SIGNING_SECRET to the one on the Slack app's Basic Information page.",
    });
  }
  return async (request) => {
    if (request.method !== 'POST')
      return new Response('Only POST is answered.', { status: 405, headers: { allow: 'POST' } });
    const body = await readBody(request);
    if (!body) return new Response('The body is too large.', { status: 413 });
    if (!isSigned(request.headers, body, secret))
      return new Response('The signature is wrong or old.', { status: 401 });

    const form = new URLSearchParams(body.toString());
    // Slack checks an app's certificate with a request that has no payload.
    if (form.has('ssl_check')) return new Response();
    const interaction = parseJson<Interaction>(form.get('payload') ?? '');
    if (!interaction) return new Response('There is no payload.', { status: 400 });

    const reply = replyTo(interaction);
    if (reply && isHttpUrl(interaction.response_url)) {
      await Promise.race([sendReply(interaction.response_url, reply), sleep(REPLY_WAIT_MS, undefined, { ref: false })]);
    }
    return new Response();
  };
}

/** Undefined once it is over the limit, whatever its headers claim. */
async function readBody({ body, headers }: Request): Promise<Buffer | undefined> {
  if (Number(headers.get('content-length')) > MAX_BODY_BYTES) return undefined;
  const reader = body?.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let next = await reader?.read(); next?.value; next = await reader?.read()) {
    size += next.value.length;
    if (size > MAX_BODY_BYTES) return undefined;
    chunks.push(next.value);
  }
  return Buffer.concat(chunks);
}

function isSigned(headers: Headers, body: Buffer, secret: string): boolean {
  const timestamp = headers.get('x-slack-request-timestamp') ?? '';
  if (!/^\d+$/.test(timestamp) || Math.abs(Date.now() / 1000 - Number(timestamp)) > MAX_AGE_SECONDS) return false;
  const digest = createHmac('sha256', secret).update(`v0:${timestamp}:`).update(body).digest('hex');
  const expected = Buffer.from(`v0=${digest}`);
  const given = Buffer.from(headers.get('x-slack-signature') ?? '');
  return given.length === expected.length && timingSafeEqual(given, expected);
}

async function sendReply(url: string, reply: object): Promise<void> {
  try {
    const { JSON_HEADERS, post } = await import('../transport/http.js');
    const deadline = performance.now() + REPLY_LIMIT_MS;
    const { status } = await post(url, { headers: JSON_HEADERS, body: JSON.stringify(reply), deadline });
    if (status >= 300) throw new Error(`Slack answered HTTP ${status}.`);
  } catch (error) {
    warn(`could not answer the status filter: ${messageOf(error)}`);
  }
}
