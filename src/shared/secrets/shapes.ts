// Which values are secrets whatever holds them.

import { isSecretName } from './names.js';
import { spellingsOf, WORD_START } from './spellings.js';

/** Where a secret is in a text. */
export type Span = readonly [start: number, end: number];

/** Signed, or encrypted. Only the first `eyJ` of a word can start one, which keeps the search linear. */
export const JWT = /eyJ(?<!eyJ[\w-]*?eyJ)[\w-]+(?:\.[\w-]*){2,4}/;
const PRIVATE_KEY = /-----BEGIN[\w %+]{1,50}PRIVATE[ +%20]{1,3}KEY[\s\S]*?(?:-----END[\w %+]{1,60}-----|$)/;
/** Of Stripe, GitHub, GitLab, npm, Slack, OpenAI and Anthropic, SendGrid, Google and AWS. */
const PREFIXED_TOKEN =
  /(?:[sr]k_live|[sr]k_test|whsec)_\w{8,}|(?:gh[pousr]|github_pat)_\w{16,}|glpat-[\w-]{16,}|npm_[A-Za-z\d]{36,}|(?:xox[a-z]|xapp-\d)-[\w-]{8,}|sk-(?:ant-|proj-|[A-Za-z\d]{20})[\w-]{12,}|SG\.[\w-]{22}\.[\w-]{43,}|AIza[\w-]{35,}|A[KS]IA[A-Z\d]{16,}/;
const BEARER_TOKEN = /(?<=Bearer )(?=[\w.~+/-]{0,64}\d)[\w.~+/-]{16,}=*/;
/** A port at the end of a quoted URL is no password, even if an e-mail address follows. */
const URL_PASSWORD = /(?<=:\\?\/\\?\/[^\s/:"[?]{0,256}:)(?!\d{2,5}(?:\\*["']|\?\w+=))[^\s/]{1,1024}(?=@)/;
/** A token in the place of the user, as in a git remote or a Sentry DSN. */
const URL_TOKEN = /(?<=:\/\/)[\w-]{20,}(?=@)/;
const SLASH = spellingsOf('/');
/** Of Slack, Teams and Discord, and of servers that imitate Slack. */
const WEBHOOK_URL = String.raw`https?${spellingsOf('://')}(?:hooks\.slack(?:-gov)?\.com|[\w.-]{1,256}\.webhook\.office\.com|[\w.:-]{1,256}/(?:api/webhooks/\d{6,}|services/T\w+/B\w+))${SLASH}(?:${SLASH}|[^\s"'<>\x60|\\])+`;

const SHAPES = [
  ...[JWT, PRIVATE_KEY, BEARER_TOKEN, URL_PASSWORD, URL_TOKEN, WEBHOOK_URL].map((shape) => new RegExp(shape, 'g')),
  new RegExp(`${WORD_START}(?:${PREFIXED_TOKEN.source})`, 'g'),
];
const LABEL = /(?<![\w-])([\w-]{1,64})(?:["']?=|["']: ?["']|: ["'])(?=([^\s"'&;]{1,4096}))/g;

export function spansOf(pattern: RegExp, text: string): Span[] {
  return Array.from(text.matchAll(pattern), ({ 0: found, index }) => [index, index + found.length]);
}

export function findByShape(text: string): Span[] {
  return SHAPES.flatMap((shape) => spansOf(shape, text));
}

/** The values that follow a secret's name, as in `?token=…`, `;Password=…` and `"apiKey": "…"`. */
export function findByLabel(text: string): Span[] {
  return [...text.matchAll(LABEL)]
    .filter(([, name = '']) => isSecretName(name))
    .map(({ 0: label, 2: value = '', index }) => [index + label.length, index + label.length + value.length]);
}
