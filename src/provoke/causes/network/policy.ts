// When held requests go on. A request is held for as long as the test gets by without it: what a test that is blocked
// waits for goes soon, and what a test sleeps through goes late. Fixed delays would add up along a chain of requests.

import type { Doing } from './activity.js';

/**
 * Patience is counted in beats: a short pause and a round trip to the page. They get longer on a busy machine, as the
 * test's calls do, so a call that is merely slow is not taken to be blocked.
 */
export const BEAT_MS = 25;
/** Enough for a wait that needs nothing held to pass. */
const SHORT = 6;
/** Enough for an action, and for the next try of a wait, which Playwright makes every 500 ms. */
const LONG = 22;
/** A sleep of about 1.5 s or more is let be. */
const SLEEP = 52;
/** However busy the test is. */
const LONGEST_HOLD_MS = 3000;

export interface Held {
  /** A `request` is one that the test itself makes and awaits. Any other that is no script is a `call`. */
  kind: 'script' | 'call' | 'request';
  /** The method and the URL, with no query. */
  endpoint: string;
  /** Since it came, since the test moved on, or since another went. */
  beats: number;
  heldMs: number;
}

export interface Situation {
  doing: Doing;
  /** How often the page's calls were let go since the test last moved on. */
  rounds: number;
}

/** Those of `held`, which has the oldest first, that go on now. They are to be answered in the order given. */
export function dueAmong<T extends Held>(held: readonly T[], situation: Situation): T[] {
  const alike = (one: T): T[] =>
    held.filter(({ kind, endpoint }) => kind === one.kind && (kind === 'script' || endpoint === one.endpoint));
  const patience = (one: T): number => patienceWith(one, alike(one).length, situation);

  const overdue = held.filter(({ heldMs }) => heldMs >= LONGEST_HOLD_MS);
  if (overdue.length > 0) return overdue.toReversed();
  const spent = Math.max(...held.filter((one) => one.beats >= patience(one)).map(patience));
  const newest = held.findLast((one) => patience(one) <= spent);
  // Calls to one endpoint go together, so that a stale answer has replaced a fresh one before the test looks.
  return newest ? alike(newest).toReversed() : [];
}

function patienceWith({ kind }: Held, alike: number, { doing, rounds }: Situation): number {
  if (doing === 'nothing' && kind === 'request') return 1;
  if (doing === 'nothing' || doing === 'sleeping') return SLEEP;
  if (doing === 'acting') return LONG;
  // A page does not load without its scripts, but it does without its calls.
  if (doing === 'navigating') return kind === 'script' ? SHORT : LONG;
  return rounds === 0 && (kind === 'script' || alike === 1) ? SHORT : LONG;
}
