import { stripVTControlCharacters } from 'node:util';
import { redact } from '../../contract/secrets.js';
import { isPwlabsError, messageOf, PwlabsError } from '../../shared/errors.js';
import { isSecretName } from '../../shared/secrets/names.js';
import { hide, MASK } from '../../shared/secrets/scrubber.js';
import { findByLabel } from '../../shared/secrets/shapes.js';
import { SHORTEST } from '../../shared/secrets/spellings.js';
import { mapLeaves } from '../../shared/values.js';
import { type Account, describeAccount } from '../accounts/account.js';
import { declaredLoginOf } from '../settings.js';
import type { Session } from '../types.js';

export const NO_BASE_URL = 'Set use.baseURL in the Playwright config, or baseUrl in authOptions.';
const MAX_LINES = 12;
const MAX_LINE_LENGTH = 400;

/** Names the account and the cause. The first error is not kept as a `cause`, since Playwright would print it whole. */
export function loginError(account: Account, error: unknown, session?: Session): PwlabsError {
  // Our own cure holds no value, and a password such as "login" would only garble it.
  const ownCure = isPwlabsError(error) ? error.cure : undefined;
  const message = ownCure
    ? messageOf(error).split('\n').slice(0, -ownCure.split('\n').length).join('\n')
    : messageOf(error);
  const scrubbed = redact(withoutCallLog(stripVTControlCharacters(message)), secretsOf(account, session));
  // A login that failed has left no session to tell which tokens were issued.
  const text = hide(scrubbed, [findByLabel]).replace(/\b(Bearer|Basic) [\w.~+/=-]{12,}/g, `$1 ${MASK}`);
  const [first, ...rest] = text
    .split('\n')
    .map((line) => line.trim().slice(0, MAX_LINE_LENGTH))
    .filter(Boolean);
  const lacksUrl = !account.options.baseUrl && /invalid URL/i.test(text);
  const cure = lacksUrl
    ? `No base URL was found. ${NO_BASE_URL} authGlobalInit() also takes a baseURL.`
    : "Check that the app is running, and this user's credentials.";
  return new PwlabsError(
    `could not log in ${describeAccount(account)}: ${first ?? 'the login threw an empty error.'}`,
    {
      details: rest.slice(0, MAX_LINES),
      cure: isPwlabsError(error) ? ownCure : cure,
    },
  );
}

/** Playwright's call log holds headers and typed text. Only what it was asking or waiting for is kept. */
function withoutCallLog(message: string): string {
  const [head = '', log = ''] = message.split('Call log:');
  return [head, ...log.split('\n').filter((line) => /^\s*- (waiting for|navigating to|→) /.test(line))].join('\n');
}

/** All that the login sent or received and that may be a secret. A short value would hide status codes and plain words. */
function secretsOf({ settings, options, fields }: Account, session: Session | undefined): (string | undefined)[] {
  const { body, headers } = declaredLoginOf(settings) ?? {};
  const issued = [session?.token, ...(session?.state.cookies ?? []).map(({ value }) => value)];
  const found = [options.userPassword];
  mapLeaves({ fields, issued, declared: [body, headers] }, (leaf, keys) => {
    const value = typeof leaf === 'string' || typeof leaf === 'number' ? String(leaf) : '';
    const isGuessed = keys[0] !== 'declared' && value.length >= SHORTEST;
    if ((isGuessed || keys.map(String).some(isSecretName)) && !/^\{\w+\}$/.test(value)) found.push(value);
  });
  return found;
}
