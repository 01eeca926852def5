import { unescape as unescapeUrl } from 'node:querystring';
import type { Cookie } from '@playwright/test';
import { JWT } from '../../shared/secrets/shapes.js';
import { type Account, homesOf } from '../accounts/account.js';
import type { Session } from '../types.js';
import { statedExpiry } from './expiry.js';
import { claimOf, holderOf, isCredential, keyOfCookie, tokenOf, type Value, valueAtPlace, valuesIn } from './token.js';

/** No session's id is this long, so such a cookie holds the session itself. */
const LONGEST_ID = 100;
/** By how much the length of an id may vary. */
const SLACK = 4;
/** It looks like a JWT, with a time in the place of the claims. */
const FLASK = /^eyJ[\w-]+\.[\w-]{6}\./;

/** The cookies that a session hangs on: the token's first. */
function sessionCookiesOf(account: Account, session: Session): Value[] {
  const holder = holderOf(session);
  const others = valuesIn(session, homesOf(account, session.baseUrl)).filter(isCredential);
  return [...(holder ? [holder] : []), ...others].filter(({ cookies }) => cookies.length > 0);
}

/**
 * A session after a client has used it, and holds `cookies`: the same object if none of its own has changed, and
 * undefined if it is gone, or is now someone else's. Cookies that it did not have, such as a basket's, stay out.
 */
export function afterUse(account: Account, session: Session, cookies: readonly Cookie[]): Session | undefined {
  const isUnchanged = (was: Cookie): boolean =>
    cookies.some(({ name, value }) => name === was.name && value === was.value);
  if (session.state.cookies.every(isUnchanged)) return session;
  const known = new Set(session.state.cookies.map(keyOfCookie));
  const state = { ...session.state, cookies: cookies.filter((cookie) => known.has(keyOfCookie(cookie))) };
  const values = valuesIn({ state });
  const keyOf = ({ cookies: [first] }: Value): string | undefined => first && keyOfCookie(first);
  const pairs = sessionCookiesOf(account, session).map((was) => ({
    was,
    is: values.find((value) => value.text && keyOf(value) === keyOf(was)),
  }));
  if (pairs[0] && !pairs[0].is) return undefined;
  if (pairs.every(({ was, is = was }) => was.text === is.text)) return session;
  if (pairs.some(({ was, is = was }) => claimOf(was.text, 'sub') !== claimOf(is.text, 'sub'))) return undefined;
  if (pairs.some(({ was, is = was }) => hasOtherData(was.text, is.text))) return session;

  const holder = holderOf(session);
  const moved = holder?.cookies.length && !session.header ? valueAtPlace(values, holder.place) : undefined;
  const own = moved && (holder?.text === session.token ? moved.text : tokenOf(moved));
  const rotated = {
    ...session,
    state,
    token: account.settings.provider?.extractToken?.(state) ?? own ?? session.token,
  };
  return { ...rotated, expiresAt: statedExpiry(rotated, homesOf(account, session.baseUrl)) };
}

/** Rails, Flask and cookie-session keep a basket or a logout in the cookie. The old one still works, and has neither. */
function hasOtherData(was: string, is: string): boolean {
  const holdsData = (was.length > LONGEST_ID || was.startsWith('eyJ')) && !JWT.test(was.replace(FLASK, ''));
  return holdsData && Math.abs(unescapeUrl(was).length - unescapeUrl(is).length) > SLACK;
}
