import { stripVTControlCharacters } from 'node:util';
import { isPwlabsError, messageOf, PwlabsError } from '../../shared/errors.js';
import { isSecretKey, MASK, redact, spellingsOf } from '../../shared/secrets.js';
import { mapLeaves } from '../../shared/values.js';
import { type Account, describeAccount } from '../accounts/account.js';
import { JWT } from '../sessions/token.js';
import { declaredLoginOf } from '../settings.js';
import type { Session } from '../types.js';

export const NO_BASE_URL = 'Set use.baseURL in the Playwright config, or baseUrl in authOptions.';
const MAX_LINES = 12;
const MAX_LINE_LENGTH = 400;
/** A shorter value that is not known to be a secret would hide status codes and plain words. */
const SHORTEST_GUESS = 6;
const LABELLED_SECRET = /((?:token|secret|password|api[-_]?key)\w*["']?(?:=|["']: ?["']|: ["']))[^\s"'&]+/gi;

/** Names the account and the cause. The first error is not kept as a `cause`, since Playwright would print it whole. */
export function loginError(account: Account, error: unknown, session?: Session): PwlabsError {
  // Our own cure holds no value, and a password such as "login" would only garble it.
  const ownCure = isPwlabsError(error) ? error.cure : undefined;
  const message = ownCure
    ? messageOf(error).split('\n').slice(0, -ownCure.split('\n').length).join('\n')
    : messageOf(error);
  const text = redact(withoutCallLog(stripVTControlCharacters(message)), secretsOf(account, session))
    .replace(new RegExp(JWT, 'g'), MASK)
    .replace(/\b(Bearer|Basic) [\w.~+/=-]{12,}/g, `$1 ${MASK}`)
    .replace(LABELLED_SECRET, `$1${MASK}`);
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

function secretsOf({ settings, options, fields }: Account, session: Session | undefined): string[] {
  const issued = [session?.token ?? '', ...(session?.state.cookies ?? []).map(({ value }) => value)];
  const found = [options.userPassword, ...issued.filter(({ length }) => length >= SHORTEST_GUESS)];
  const collect = (tree: unknown, isSecret: (key: string, value: string) => boolean): void => {
    mapLeaves(tree, (leaf, keys) => {
      const isText = typeof leaf === 'string' || typeof leaf === 'number';
      if (isText && isSecret(keys.join('.'), String(leaf))) found.push(String(leaf));
    });
  };
  const { body, headers } = declaredLoginOf(settings) ?? {};
  collect(fields, (key, value) => isSecretKey(key) || /pw|pin|otp/i.test(key) || value.length >= SHORTEST_GUESS);
  collect([body, headers], (key, value) => isSecretKey(key) && !/^\{\w+\}$/.test(value));
  // A provider or a login function may read its password from the environment.
  collect(
    { ...process.env },
    (key, value) => isSecretKey(key) && !/_(URL|DIR)$/.test(key) && value.length >= SHORTEST_GUESS,
  );
  return found.flatMap((secret) => (secret ? spellingsOf(secret) : []));
}
