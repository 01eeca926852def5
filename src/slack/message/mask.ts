import { unescape as unescapeUrl } from 'node:querystring';
import type { RunInfo } from '../../contract/run.js';
import { scrubber as sessionScrubber } from '../../contract/secrets.js';
import { isSecretKey, MASK, redact } from '../../shared/secrets.js';
import { escapeRegExp } from '../../shared/text.js';
import { printable } from '../blocks/text.js';
import type { SlackOptions } from '../schema.js';
import type { BaseTemplateOptions } from '../types.js';

const PRIVATE_KEY = /-----BEGIN [A-Z ]{0,40}PRIVATE KEY[\s\S]*?(?:-----END [A-Z ]{0,60}-----|$)/g;
const WEBHOOK_URL =
  /https?:\/\/(?:hooks\.slack(?:-gov)?\.com|[\w.-]{1,256}\.webhook\.office\.com|[\w.:-]{1,256}\/api\/webhooks|[\w.:-]{1,256}\/services\/T\w+\/B\w+)\/[^\s"'<>`|]+/g;
const SLACK_TOKEN = /\bxox[a-z]-[\w-]{8,}/g;
const URL_PASSWORD = /:\/\/[^\s/:]{0,256}:([^\s/]{1,1024})@/g;
/** A value shorter than this, such as `1` or `true`, is too likely to occur by chance. */
const DISTINCTIVE = 6;

export interface Masking {
  /** The variables that have a value, as they may be shown. */
  env: Record<string, string>;
  /** Hides every masked value in an error. */
  scrubError(text: string): string;
  /** Hides the distinctive ones alone, in text that also holds counts and titles. */
  scrubText(text: string): string;
}

/** What `mask` hides of `env`. The values of `always` are hidden whatever it says. */
export function maskingFor({ env = {}, mask = true }: BaseTemplateOptions, always: readonly string[] = []): Masking {
  const secrets = [...always];
  const hidesWhole = (key: string, value: string): boolean =>
    mask === true ? isSecretKey(key) || withoutKnownSecrets(value) !== value : mask !== false && mask.includes(key);

  const shown = Object.entries(env).flatMap(([key, given]): [string, string][] => {
    if (given === undefined) return [];
    const value = printable(String(given));
    if (mask === true) secrets.push(...[...value.matchAll(URL_PASSWORD)].map(([, password = '']) => password));
    if (!hidesWhole(key, value)) return [[key, value]];
    secrets.push(value);
    return [[key, MASK]];
  });

  const scrubber = (values: readonly string[]): ((text: string) => string) => {
    const pattern = patternFor(values);
    return (text) => {
      const scrubbed = pattern ? printable(text).replace(pattern, MASK) : printable(text);
      return mask === true ? redact(withoutKnownSecrets(scrubbed)) : scrubbed;
    };
  };
  const scrubText = scrubber(secrets.filter((secret) => secret.length >= DISTINCTIVE));
  return {
    env: Object.fromEntries(shown.map(([key, value]) => [key, mask === true ? scrubText(value) : value])),
    scrubError: scrubber(secrets),
    scrubText,
  };
}

/** The masking for a message of this process: it also hides sessions, the webhook, the token, and the environment's secrets. */
export function runMasking({ send = {}, env, mask = true }: SlackOptions, run?: RunInfo): Masking {
  const sessions = sessionScrubber(run);
  const masking = maskingFor({ env, mask }, [
    send.webhook ?? '',
    send.token ?? '',
    ...(mask === true ? secretsIn(process.env) : []),
  ]);
  return {
    env: masking.env,
    scrubError: (text) => masking.scrubError(sessions.error(text)),
    scrubText: (text) => masking.scrubText(sessions.text(text)),
  };
}

function secretsIn(env: NodeJS.ProcessEnv): string[] {
  // Git and GitLab set AUTHOR variables, which are no secrets.
  return Object.entries(env).flatMap(([key, value = '']) =>
    isSecretKey(key.replace(/author(?!i)/i, '')) && value.length >= DISTINCTIVE ? [value] : [],
  );
}

function withoutKnownSecrets(text: string): string {
  return text.replace(PRIVATE_KEY, MASK).replace(WEBHOOK_URL, MASK).replace(SLACK_TOKEN, MASK);
}

function patternFor(secrets: readonly string[]): RegExp | undefined {
  const forms = [...new Set(secrets.map((secret) => printable(secret).trim()).flatMap(formsOf))].filter(Boolean);
  // Longest first, so that a secret which contains another is hidden whole. A tiny one counts only as a word.
  const sources = forms
    .sort((a, b) => b.length - a.length)
    .map((form) => (form.length < 4 ? `(?<![A-Za-z\\d])${escapeRegExp(form)}(?![A-Za-z\\d])` : escapeRegExp(form)));
  return sources.length > 0 ? new RegExp(sources.join('|'), 'g') : undefined;
}

/** How a value turns up in an error: as it is, quoted, in or out of a URL, or a line at a time. */
function formsOf(secret: string): string[] {
  const lines = secret.split('\n').map((line) => line.trim());
  return [
    secret,
    JSON.stringify(secret).slice(1, -1),
    encodeURIComponent(secret),
    unescapeUrl(secret),
    ...lines.filter((line) => line.length >= DISTINCTIVE),
  ];
}
