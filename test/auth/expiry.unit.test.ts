import { expect, test } from 'vitest';
import { isExpired, statedExpiry } from '../../src/auth/sessions/expiry.js';
import { jwt } from './app.js';

const MINUTE = 60_000;
const cookie = (name, expires, value = name) => ({ name, value, expires });
const grant = (cookies, token?) => ({ state: { cookies, origins: [] }, token });

test.each([
  ["a JWT's exp", grant([], jwt({ exp: 100 })), 100_000],
  [
    'the earlier of a JWT and its cookie',
    ((token) => grant([cookie('t', 50, token)], token))(jwt({ exp: 100 })),
    50_000,
  ],
  ['the session cookie, not an analytics one', grant([cookie('_gat', 5), cookie('session', 70)]), 70_000],
  ['the first cookie, where none stands out', grant([cookie('a', 9), cookie('b', 7)]), 7000],
  ['nothing, for a cookie that ends with the browser', grant([cookie('sid', -1)], 'sid'), undefined],
  ['nothing, for a token that only looks like a JWT', grant([], 'eyJ.x.y'), undefined],
  ['nothing, for an exp that is no number', grant([], jwt({ exp: 'soon' })), undefined],
  ['a date that can be stored, for a huge exp', grant([], jwt({ exp: 1e30 })), Date.UTC(9999, 0)],
])('the stated expiry is %s', (_, given, expected) => {
  expect(statedExpiry(given)).toBe(expected);
});

test.each([
  ['a minute before it expires', 10 * MINUTE, {}, 9 * MINUTE],
  ['halfway through a short life', 10_000, {}, 5000],
  ['by the configured margin', 10 * MINUTE, { expiryMargin: 3 * MINUTE }, 7 * MINUTE],
  ['by a ttl that is shorter', 10 * MINUTE, { ttl: 5 * MINUTE }, 4 * MINUTE],
  ['by its own expiry, under a longer ttl', 10 * MINUTE, { ttl: 99 * MINUTE }, 9 * MINUTE],
  ['by the ttl, where it shows no expiry', undefined, { ttl: 99 * MINUTE }, 98 * MINUTE],
  ['within an hour, where nothing says', undefined, {}, 59 * MINUTE],
])('a session is renewed %s', (_, expiresAt, config, at) => {
  const expiredAt = (now) => isExpired({ createdAt: 0, expiresAt }, { config }, now);
  expect([expiredAt(at - 1), expiredAt(at)]).toEqual([false, true]);
});

test('isTokenExpired overrules the stated expiry, and one that throws means a new login', () => {
  const verdict = (isTokenExpired) =>
    isExpired({ createdAt: 0, expiresAt: 1 }, { config: {}, provider: { isTokenExpired } });
  expect([verdict(() => false), verdict(() => JSON.parse('{'))]).toEqual([false, true]);
});
