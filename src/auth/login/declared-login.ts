import type { APIRequestContext, APIResponse } from '@playwright/test';
import { PwlabsError } from '../../shared/errors.js';
import { closestWord } from '../../shared/text.js';
import { formatKeys, isPlainObject, mapLeaves, valueAt } from '../../shared/values.js';
import type { Account } from '../accounts/account.js';
import type { DeclaredLogin } from '../schema.js';
import { completeState, mergeStates } from '../sessions/state.js';
import { keysOf } from '../sessions/token.js';
import type { Grant, StorageState } from '../types.js';
import { checkLastPage } from './last-page.js';
import { NO_BASE_URL } from './login-error.js';

const MAX_KEYS_SHOWN = 10;

type Carrier = Pick<DeclaredLogin, 'cookie' | 'localStorage' | 'header' | 'prefix'>;

/** Makes the API request that the config describes. */
export async function declaredLogin(
  login: DeclaredLogin,
  account: Account,
  request: APIRequestContext,
): Promise<Grant> {
  const response = await send(login, account, request);
  const what = `${login.method} ${new URL(response.url()).pathname} answered ${response.status()}`;
  const reply = await response.json().catch(() => undefined);
  if (!response.ok()) {
    throw new PwlabsError(`${what}${reasonIn(reply)}.`, {
      cure: `Check auth.login and ${formatKeys(['auth', 'users', account.options.userIdentifier])}.`,
    });
  }
  const state = await request.storageState();
  if (login.token === undefined) {
    await checkLastPage(response, account, login.path);
    if (state.cookies.length > 0) return { state };
    throw new PwlabsError(`${what}, but set no cookie.`, {
      details: keysIn(reply),
      cure: 'If the token is in the reply, say where in auth.login.token.',
    });
  }
  const token = tokenIn(login.token, reply, response.headers());
  if (token) return grantOfToken(token, login, state, account.options.baseUrl ?? response.url(), response.url());
  throw new PwlabsError(`${what}, but with no token at ${JSON.stringify(login.token)}.`, {
    details: keysIn(reply),
    cure: 'Correct auth.login.token.',
  });
}

export function tokenIn(place: DeclaredLogin['token'], reply: unknown, headers: Record<string, string> = {}): string {
  const token =
    typeof place === 'object'
      ? headers[place.header.toLowerCase()]?.replace(/^Bearer /i, '')
      : valueAt(reply, keysOf(place));
  return typeof token === 'string' ? token : '';
}

/** Adds a token to a state, in each of the ways that it travels. `issuedAt` is the address that gave it. */
export function grantOfToken(
  token: string,
  carrier: Carrier,
  state: StorageState,
  baseUrl: string | undefined,
  issuedAt = baseUrl,
): Grant {
  if (!token) throw new PwlabsError('the login gave an empty token.', { cure: 'Check the credentials.' });
  if (!baseUrl)
    throw new PwlabsError('there is no base URL, so no origin to send the token to.', { cure: NO_BASE_URL });
  const { origin } = new URL(baseUrl);
  const issuer = new URL(issuedAt ?? baseUrl).origin;
  const { cookie, localStorage, header: name = cookie ? undefined : 'Authorization' } = carrier;
  const cookies = cookie ? [{ name: cookie, value: token }] : [];
  const origins = localStorage ? [{ origin, localStorage: [{ name: localStorage, value: token }] }] : [];
  const prefix = carrier.prefix ?? (name?.toLowerCase() === 'authorization' ? 'Bearer ' : '');
  return {
    state: mergeStates(state, completeState({ cookies, origins }, baseUrl)),
    token,
    header: name ? { name, value: `${prefix}${token}`, origin, issuer, inBrowser: !localStorage } : undefined,
  };
}

async function send(login: DeclaredLogin, account: Account, request: APIRequestContext): Promise<APIResponse> {
  const { method, encoding } = login;
  const url = fill(login.path, account, encodeURIComponent) as string;
  const headers = mapLeaves(login.headers ?? {}, (value) => String(fill(value, account))) as Record<string, string>;
  const body = login.body ? mapLeaves(login.body, (value) => fill(value, account)) : allFields(login, account);
  const carrier = method === 'GET' ? 'params' : encoding === 'form' ? 'form' : 'data';
  // Credentials go into an address only where the config spells that out.
  const sent = method === 'GET' && !login.body ? {} : { [carrier]: body };
  try {
    return await request.fetch(url, { method, headers, ...sent });
  } catch (error) {
    if (account.options.baseUrl || !String(error).includes('Invalid URL')) throw error;
    throw new PwlabsError(`auth.login.path is "${login.path}", and there is no base URL.`, { cure: NO_BASE_URL });
  }
}

function allFields({ path }: DeclaredLogin, account: Account): Record<string, unknown> {
  const { settings, options, fields } = account;
  const users = Object.keys(settings.config.users ?? {});
  if (users.length > 0 && !users.includes(options.userIdentifier) && !path.includes('{userIdentifier}')) {
    throw lacking('there are no fields to send, since this user is not in auth.users.', account);
  }
  const unset = Object.keys(fields).find((name) => fields[name] === undefined);
  if (unset) throw missingField(unset, account);
  return fields;
}

/**
 * Puts the user's fields in place of each `{name}`. One that is the whole string keeps its type, and must exist.
 * In longer text an unknown name stays as it is, since a GraphQL query has braces of its own.
 */
function fill(template: unknown, account: Account, encode: (text: string) => string = String): unknown {
  if (typeof template !== 'string') return template;
  const values = new Map(Object.entries(account.options));
  const [, whole] = /^\{(\w+)\}$/.exec(template) ?? [];
  if (whole !== undefined) {
    if (values.get(whole) === undefined) throw missingField(whole, account);
    return values.get(whole);
  }
  return template.replace(/\{(\w+)\}/g, (text, name) =>
    values.has(name) ? encode(String(fill(text, account))) : text,
  );
}

function missingField(name: string, account: Account): PwlabsError {
  return lacking(`the login needs the field "${name}", which this user does not have.`, account, [name]);
}

function lacking(what: string, { settings, options: { userIdentifier } }: Account, keys: string[] = []): PwlabsError {
  const users = Object.keys(settings.config.users ?? {});
  const meant = !users.includes(userIdentifier) && closestWord(userIdentifier, users);
  return new PwlabsError(what, {
    cure: meant
      ? `Did you mean the user "${meant}"?`
      : `Set ${formatKeys(['auth', 'users', userIdentifier, ...keys])}.`,
  });
}

/** Only the server's own explanation: the rest of a reply may hold anything. */
function reasonIn(reply: unknown): string {
  const places = [['error_description'], ['message'], ['error', 'message'], ['error'], ['detail']];
  const reason = places.map((keys) => valueAt(reply, keys)).find((value) => typeof value === 'string');
  return reason ? ` (${reason})` : '';
}

function keysIn(reply: unknown): string[] {
  if (!isPlainObject(reply)) return [];
  const keys: string[] = [];
  mapLeaves(reply, (_, place) => keys.push(formatKeys(place)));
  return [`The reply has: ${keys.slice(0, MAX_KEYS_SHOWN).join(', ') || 'no keys'}.`];
}
