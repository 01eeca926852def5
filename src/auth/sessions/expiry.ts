import { valueAt } from '../../shared/values.js';
import type { Settings } from '../settings.js';
import type { Grant, Session } from '../types.js';
import { claimOf, holderOf, isCredential, mayBeSession, valuesIn } from './token.js';

const DEFAULT_MARGIN_MS = 60_000;
/** For a session that shows no expiry: the server will have forgotten it some day. */
const FALLBACK_TTL_MS = 60 * 60_000;
const LAST_DATE_MS = Date.UTC(9999, 0);

type Rules = Pick<Settings, 'config' | 'provider'>;

/** When the token or its cookie says that it expires, whichever is first. With no token, the cookies at `homes` say. */
export function statedExpiry(grant: Grant, homes?: readonly string[]): number | undefined {
  const holder = holderOf(grant);
  // An analytics cookie that lasts a minute is no part of the session.
  const others = grant.token ? [] : valuesIn(grant, homes).filter(mayBeSession);
  const carriers = holder ? [holder] : others.some(isCredential) ? others.filter(isCredential) : others;
  const seconds = [
    claimOf(grant.token ?? '', 'exp'),
    valueAt(holder?.beside, ['expires_at']),
    ...carriers.flatMap(({ cookies }) => cookies.map(({ expires }) => expires)),
  ];
  const stated = seconds.filter((time): time is number => typeof time === 'number' && time > 0);
  return stated.length > 0 ? Math.min(Math.floor(Math.min(...stated) * 1000), LAST_DATE_MS) : undefined;
}

/** When a session ends; undefined where only the provider can tell. */
export function expiryOf({ createdAt, expiresAt }: Session, { config, provider }: Rules): number | undefined {
  const limit = config.ttl === undefined ? undefined : createdAt + config.ttl;
  if (provider?.isTokenExpired) return limit;
  return expiresAt === undefined ? (limit ?? createdAt + FALLBACK_TTL_MS) : Math.min(expiresAt, limit ?? expiresAt);
}

/** Whether a session has ended, or will too soon for a test to start with it. */
export function isExpired(session: Session, rules: Rules, now = Date.now()): boolean {
  const end = expiryOf(session, rules);
  if (end !== undefined) {
    // At most half its life, or a short session would be renewed for every test.
    const margin = Math.min(rules.config.expiryMargin ?? DEFAULT_MARGIN_MS, Math.max(0, end - session.createdAt) / 2);
    if (now >= end - margin) return true;
  }
  const { provider } = rules;
  try {
    const wantsToken = (provider?.expiryCheck ?? session.expiryCheck) === 'token';
    return Boolean(provider?.isTokenExpired?.(wantsToken ? (session.token ?? '') : session.state));
  } catch {
    // A session that the provider cannot read is of no use to it.
    return true;
  }
}
