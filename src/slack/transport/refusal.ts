import { PwlabsError } from '../../shared/errors.js';
import type { Answer } from './http.js';

const NEW_WEBHOOK = 'the webhook is wrong, or was removed; make a new one and update its variable';
const NEW_TOKEN = "the token is wrong, or was revoked; copy the app's Bot User OAuth Token again";
const CHECK_BLOCKS = 'check the template: `pwlabs slack preview` links to the Block Kit Builder';
const SHORTEN = 'lower slack.maxPerStatus, or shorten the template';
const ASK_ADMIN = 'ask a workspace admin to let the app post to {channel}';
const UNARCHIVE = 'unarchive {channel}, or post to another';
const TRY_LATER = 'the fault is at Slack; see https://slack-status.com';

const CURES: Record<string, string> = {
  not_in_channel: 'invite the bot to {channel}',
  channel_not_found: "check that {channel} exists; a private one needs its ID, and the bot's invitation",
  is_archived: UNARCHIVE,
  channel_is_archived: UNARCHIVE,
  missing_scope: 'give the app the {scope} scope, and install it again',
  not_allowed_token_type: 'use the Bot User OAuth Token, which starts with xoxb-',
  invalid_auth: NEW_TOKEN,
  not_authed: NEW_TOKEN,
  token_revoked: NEW_TOKEN,
  token_expired: NEW_TOKEN,
  account_inactive: 'the app was removed from the workspace; install it again',
  invalid_token: NEW_WEBHOOK,
  no_service: NEW_WEBHOOK,
  no_service_id: NEW_WEBHOOK,
  no_team: NEW_WEBHOOK,
  no_active_hooks: NEW_WEBHOOK,
  team_disabled: 'the workspace is disabled; post to another',
  action_prohibited: ASK_ADMIN,
  restricted_action: ASK_ADMIN,
  posting_to_general_channel_denied: ASK_ADMIN,
  invalid_payload: CHECK_BLOCKS,
  invalid_blocks: CHECK_BLOCKS,
  invalid_blocks_format: CHECK_BLOCKS,
  msg_too_long: SHORTEN,
  msg_blocks_too_long: SHORTEN,
  ratelimited: 'post less often',
  internal_error: TRY_LATER,
  fatal_error: TRY_LATER,
  service_unavailable: TRY_LATER,
  rollup_error: TRY_LATER,
};

/** Slack's "no", with its cure. */
export class Refusal extends PwlabsError {
  readonly code: string;
  readonly status: number;

  constructor({ status, body }: Answer, { channel = 'the channel', scope = 'chat:write' } = {}) {
    // Anything but a code is some proxy's page, which may quote the URL.
    const code = /^[a-z_]{1,60}$/.test(body.trim()) ? body.trim() : `HTTP ${status}`;
    const unknown = code.startsWith('HTTP') ? 'check the address in slack.send' : "see Slack's API documentation";
    const cure = (Object.hasOwn(CURES, code) ? CURES[code] : undefined) ?? (status >= 500 ? TRY_LATER : unknown);
    super(`${code}: ${cure.replace('{channel}', () => channel).replace('{scope}', () => scope)}.`);
    this.code = code;
    this.status = status;
  }
}
