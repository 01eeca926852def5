import { PwlabsError } from '../../shared/errors.js';
import { isHttpUrl } from '../blocks/text.js';
import type { SlackOptions } from '../schema.js';

export interface Bot {
  token: string;
  channel: string;
  apiUrl: string;
}

export type Target = { webhook: string } | Bot;

/** False where the secret is unset or empty, as on a laptop or for a fork's pull request. */
export function hasTarget({ send }: SlackOptions): boolean {
  return Boolean(send?.webhook?.trim() || send?.token?.trim());
}

/** Where the message goes. No error shows a secret. */
export function targetOf({ send = {} }: SlackOptions): Target {
  // A secret that was pasted into CI often ends in a line break.
  const [webhook, token, channel, apiUrl] = [send.webhook, send.token, send.channel, send.apiUrl].map((text) =>
    text?.trim(),
  );
  if (token) {
    if (!/^[!-~]+$/.test(token)) throw wrong('token', 'is not a token', 'Copy the Bot User OAuth Token again.');
    if (!channel) throw wrong('channel', 'is not set', 'Name the channel that the bot posts to, such as "#ci".');
    if (apiUrl && !isHttpUrl(apiUrl)) throw wrong('apiUrl', 'is not a URL', 'Leave it out, to use Slack itself.');
    return { token, channel, apiUrl: (apiUrl || 'https://slack.com/api').replace(/\/*$/, '/') };
  }
  if (!isHttpUrl(webhook))
    throw wrong('webhook', 'is not a URL', "Copy it again from the app's Incoming Webhooks page.");
  return { webhook };
}

function wrong(key: string, problem: string, cure: string): PwlabsError {
  return new PwlabsError(`slack.send.${key} ${problem}.`, { cure });
}
