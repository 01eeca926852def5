import { setTimeout as sleep } from 'node:timers/promises';
import { EnvHttpProxyAgent, request } from 'undici';
import { redact } from '../../contract/secrets.js';
import { codeOf, messageOf, PwlabsError } from '../../shared/errors.js';
import { formatDuration } from '../../shared/text.js';

const ATTEMPT_TIMEOUT_MS = 8000;
const BACKOFF_MS = [500, 1500];

export interface Answer {
  status: number;
  body: string;
}

export interface Post {
  headers: Record<string, string>;
  body: string | Buffer;
  /** When to give up, on the clock of `performance.now()`. */
  deadline: number;
  /** Whether a 5xx is tried again. Default: true. */
  retryServerError?: boolean;
}

export const JSON_HEADERS = { 'content-type': 'application/json; charset=utf-8' };

/**
 * Posts, through the environment's proxy. A 429 is waited out and a 5xx or a network error is tried again, as far as
 * the deadline allows. Any URL may be a secret, so no error holds more of it than its host.
 */
export async function post(url: string, options: Post): Promise<Answer> {
  const { deadline, retryServerError = true } = options;
  const backoff = [...BACKOFF_MS];
  const fits = (ms: number | undefined): ms is number => ms !== undefined && performance.now() + ms < deadline;
  for (;;) {
    const outcome = await attempt(url, options);
    const isLimited = 'status' in outcome && outcome.status === 429;
    if ('status' in outcome && !isLimited && !(outcome.status >= 500 && retryServerError)) return outcome;

    const wait = isLimited ? outcome.retryAfterMs : backoff.shift();
    if (fits(wait)) {
      await sleep(wait);
    } else if (isLimited) {
      throw new PwlabsError(
        `rate_limited: Slack asks to wait ${formatDuration(outcome.retryAfterMs)}, which is too long.`,
        {
          cure: 'Post less often: let shards share one `pwlabs slack send`, or set slack.when to "on-failure".',
        },
      );
    } else if ('status' in outcome) {
      return outcome;
    } else {
      throw new PwlabsError(`cannot reach ${new URL(url).host}: ${outcome.fault}.`, {
        cure: 'Check the network, and HTTPS_PROXY and NO_PROXY if it needs a proxy.',
      });
    }
  }
}

async function attempt(
  url: string,
  { headers, body, deadline }: Post,
): Promise<(Answer & { retryAfterMs: number }) | { fault: string }> {
  const timeout = Math.ceil(Math.max(1, Math.min(ATTEMPT_TIMEOUT_MS, deadline - performance.now())));
  const dispatcher = new EnvHttpProxyAgent({
    httpProxy: proxyFrom('http_proxy'),
    httpsProxy: proxyFrom('https_proxy'),
    // A half-made connection outlives its dispatcher, and would keep the process from ending.
    connectTimeout: timeout,
  });
  // Unlike an abort signal, destroying the dispatcher also fails a request that is still connecting.
  let timedOut = false;
  const timer = setTimeout(() => {
    timedOut = true;
    void dispatcher.destroy();
  }, timeout);
  try {
    const response = await request(url, { method: 'POST', headers, body, dispatcher });
    const retryAfterMs = Math.max(1, Number(response.headers['retry-after']) || 0) * 1000;
    return { status: response.statusCode, body: await response.body.text(), retryAfterMs };
  } catch (error) {
    return { fault: timedOut ? 'it did not answer in time' : faultOf(error) };
  } finally {
    clearTimeout(timer);
    await dispatcher.destroy();
  }
}

function faultOf(error: unknown): string {
  const code = codeOf(error);
  return code && !code.startsWith('UND_') ? code : redact(messageOf(error));
}

/** As curl does, it takes `host:port` to mean `http://host:port`. */
function proxyFrom(name: string): string {
  const value = process.env[name] || process.env[name.toUpperCase()] || '';
  const url = value && !value.includes('://') ? `http://${value}` : value;
  if (!url || URL.canParse(url)) return url;
  throw new PwlabsError(`${name.toUpperCase()} is not a URL.`, { cure: 'Write it as http://host:port.' });
}
