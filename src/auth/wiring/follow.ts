// Follows what a test does to its session, so that the next test gets one that works.

import type { APIRequestContext, BrowserContext, Cookie, Response } from '@playwright/test';
import { keepSecret } from '../../contract/secrets.js';
import { type Exchange, watchApiTraffic } from '../../playwright/insides/api-traffic.js';
import { withoutSteps } from '../../playwright/insides/unrecorded.js';
import { currentTest } from '../../playwright/workers/test-events.js';
import type { Account } from '../accounts/account.js';
import { afterUse } from '../sessions/rotation.js';
import { amendSession } from '../sessions/sessions.js';
import { isSet } from '../settings.js';
import type { Session } from '../types.js';

const LOGOUT = /(?:log|sign)[-_]?(?:out|off\b)|\/(?:revoke|end[-_]?session)\b/i;
const LOGIN =
  /(?:log|sign)[-_]?(?:in|on|up)\b|impersonat|masquerad|switch[-_]?(?:user|account)|\/(?:callback|become|sudo|hijack)\b/i;
const MUTATION = /\bmutation\b[^}]*/;

/** A session, and whose it is. */
export interface Lease {
  account: Account;
  session: Session;
}

/** Gives the function to call when the test is done with the client, and before that closes. */
export function follow(client: APIRequestContext | BrowserContext, { account, session }: Lease): () => Promise<void> {
  let [hasLoggedIn, hasLoggedOut, wasRefused, mayHaveChanged] = [false, false, false, 'request' in client];
  function notice({ method, url, status, maySetCookies, body }: Exchange): void {
    mayHaveChanged ||= maySetCookies;
    const [path = ''] = url.replace(/^\w+:\/\/[^/]*/, '').split(/[?#]/, 1);
    const sent = method === 'GET' ? '' : body();
    // GraphQL has one address for all.
    const action = `${path} ${MUTATION.exec(sent)?.[0] ?? ''}`;
    const endsSession = LOGOUT.test(action) || (method === 'DELETE' && /\/(?:sessions?|tokens?)\b/.test(path));
    wasRefused ||= status === 401;
    hasLoggedOut ||= endsSession;
    hasLoggedIn ||= LOGIN.test(action) || /passw(?:or)?d|passcode/i.test(sent);
  }
  function onResponse(response: Response): void {
    const request = response.request();
    if (!/document|fetch|xhr|ping/.test(request.resourceType())) return;
    const [url, body] = [response.url(), (): string => request.postData() ?? ''];
    notice({ method: request.method(), url, status: response.status(), maySetCookies: true, body });
  }
  if (!watchApiTraffic('request' in client ? client.request : client, notice)) mayHaveChanged = true;
  if ('request' in client) client.on('response', onResponse);
  const lastCookies = cookiesAtTheEnd(client, () => mayHaveChanged);

  return async () => {
    if ('request' in client) client.off('response', onResponse);
    const cookies = await lastCookies();
    const next = cookies ? afterUse(account, session, cookies) : session;
    // A test may expect a 401, and with no `validate` the only check is a login.
    wasRefused &&=
      isSet(account.settings.config, 'validate') || currentTest()?.status !== currentTest()?.expectedStatus;
    if (next === session && !hasLoggedOut && !wasRefused) return;
    keepSecret({ cookies });
    // After a login in the test, the new cookies may be another user's.
    const isKept = next && next !== session && !hasLoggedIn && !hasLoggedOut;
    if (isKept) amendSession(account, session, next);
    if (!isKept || wasRefused) amendSession(account, session, undefined);
  };
}

/** Gives the function that reads a client's cookies, or those that it had when the test closed it. */
function cookiesAtTheEnd(
  client: APIRequestContext | BrowserContext,
  isWorthIt: () => boolean,
): () => Promise<Cookie[] | undefined> {
  const method = 'request' in client ? 'close' : 'dispose';
  const end: (options?: object) => Promise<void> = Reflect.get(client, method);
  let cookies: Promise<Cookie[] | undefined> | undefined;
  const read = (): Promise<Cookie[] | undefined> => {
    Reflect.set(client, method, end);
    cookies ??= isWorthIt()
      ? withoutSteps(client, () => cookiesOf(client)).catch(() => undefined)
      : Promise.resolve(undefined);
    return cookies;
  };
  Reflect.set(client, method, async (options?: object) => {
    await read();
    return end.call(client, options);
  });
  return read;
}

async function cookiesOf(client: APIRequestContext | BrowserContext): Promise<Cookie[]> {
  return 'request' in client ? client.cookies() : (await client.storageState()).cookies;
}
