// Follows what a test does to its session, so that the next test gets one that works.

import type { APIRequestContext, BrowserContext, Cookie, Response } from '@playwright/test';
import { keepSecret } from '../../contract/secrets.js';
import { type Exchange, watchApiTraffic } from '../../playwright/insides/api-traffic.js';
import { withoutSteps } from '../../playwright/insides/unrecorded.js';
import type { Account } from '../accounts/account.js';
import { afterUse } from '../sessions/rotation.js';
import { amendSession } from '../sessions/sessions.js';
import { isSet } from '../settings.js';
import type { Session } from '../types.js';

const LOGOUT = /(?:log|sign)[-_]?(?:out|off)\b|\/(?:revoke|end[-_]?session)\b/i;
const LOGIN = /(?:log|sign)[-_]?(?:in|on|up)\b|impersonat|\/callback\b/i;

/** A session, and whose it is. */
export interface Lease {
  account: Account;
  session: Session;
}

/** Gives the function to call when the test is done with the client, and before that closes. */
export function follow(client: APIRequestContext | BrowserContext, { account, session }: Lease): () => Promise<void> {
  let [hasLoggedIn, hasLoggedOut, wasRefused] = [false, false, false];
  function notice({ method, url, status, body }: Exchange): void {
    const [path = ''] = url.replace(/^\w+:\/\/[^/]*/, '').split(/[?#]/, 1);
    const sent = method === 'GET' ? '' : body();
    const endsSession = LOGOUT.test(path) || (method === 'DELETE' && /\/(?:sessions?|tokens?)\b/.test(path));
    wasRefused ||= status === 401 && isSet(account.settings.config, 'validate');
    hasLoggedOut ||= endsSession;
    hasLoggedIn ||= LOGIN.test(path) || /passw(?:or)?d|passcode/i.test(sent);
  }
  function onResponse(response: Response): void {
    const request = response.request();
    if (!/document|fetch|xhr|ping/.test(request.resourceType())) return;
    const [url, body] = [response.url(), (): string => request.postData() ?? ''];
    notice({ method: request.method(), url, status: response.status(), body });
  }
  watchApiTraffic('request' in client ? client.request : client, notice);
  if ('request' in client) client.on('response', onResponse);

  return async () => {
    if ('request' in client) client.off('response', onResponse);
    // The test may have closed it.
    const cookies = await withoutSteps(client, () => cookiesOf(client)).catch(() => undefined);
    const next = cookies ? afterUse(account, session, cookies) : session;
    if (next === session && !hasLoggedOut && !wasRefused) return;
    keepSecret({ cookies });
    // After a login in the test, the new cookies may be another user's.
    const isKept = next && next !== session && !hasLoggedIn && !hasLoggedOut;
    if (isKept) amendSession(account, session, next);
    if (!isKept || wasRefused) amendSession(account, session, undefined);
  };
}

async function cookiesOf(client: APIRequestContext | BrowserContext): Promise<Cookie[]> {
  return 'request' in client ? client.cookies() : (await client.storageState()).cookies;
}
