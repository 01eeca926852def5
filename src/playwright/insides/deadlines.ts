// Playwright has a dozen kinds of timeout, and no way to extend one that is running. They all rest on this process's
// `setTimeout` and `performance.now`, so slowing those two extends them all, by just the time that was added.

import { callersOf } from '../../shared/call-sites.js';
import { lazily } from '../../shared/memoize.js';
import { playwright } from '../workers/runtime.js';
import { warnMissing } from './capabilities.js';
import { packageOf } from './installation.js';

/** How often a deadline is compared with the slowed time. */
const TICK_MS = 10;
/** Time never quite stands still, so that a trace keeps its events in order. */
const STANDSTILL = 1000;
/** The functions whose timers are pauses between tries. One that is missing here only makes a wait try less often. */
const RETRIES = /^(wait$|_?retry|poll)/;
const HOUR_MS = 3_600_000;

export interface Deadlines {
  /** Keeps the time that `work` takes from counting against any timeout. */
  stopDuring<T>(work: Promise<T>): Promise<T>;
  /** For the next `ms`, time counts `factor` times as slowly. */
  slowFor(ms: number, factor: number): void;
  /** Lets time count as usual while `work` lasts, whatever else slows it. */
  runDuring<T>(work: Promise<T>): Promise<T>;
}

/** How often the replacements of the two functions have been used. */
const uses = { timers: 0, clock: 0 };

/** Checks that Playwright sets a test's timeout through both replacements, and warns if not. Call it during a test. */
export function canExtendTimeouts(): boolean {
  takeOverDeadlines();
  const testInfo = playwright().test.info();
  const [{ timeout }, { timers, clock }] = [testInfo, uses];
  testInfo.setTimeout(HOUR_MS);
  // Under the inspector Playwright sets no timer.
  const works = (uses.timers > timers && uses.clock > clock) || Boolean(process.env.PWDEBUG);
  testInfo.setTimeout(timeout);
  if (!works) warnMissing('extended timeouts');
  return works;
}

export const takeOverDeadlines: () => Deadlines = lazily(() => {
  const realTimeout = globalThis.setTimeout;
  const realNow = performance.now.bind(performance);
  const claims = new Set<{ factor: number }>();
  let mark = { real: 0, counted: 0, factor: 1 };

  const now = (): number => mark.counted + (realNow() - mark.real) / mark.factor;
  function settle(): void {
    const factors = [...claims].map(({ factor }) => factor);
    mark = { counted: now(), real: realNow(), factor: factors.includes(1) ? 1 : Math.max(1, ...factors) };
  }
  function claimDuring<T>(factor: number, work: Promise<T>): Promise<T> {
    const claim = { factor };
    claims.add(claim);
    settle();
    return work.finally(() => {
      claims.delete(claim);
      settle();
    });
  }

  function slowedTimeout(callback: (...args: unknown[]) => void, ms = 0, ...args: unknown[]): NodeJS.Timeout {
    if (!(ms > TICK_MS) || !setsDeadline(slowedTimeout)) return realTimeout(callback, ms, ...args);
    uses.timers++;
    const due = now() + ms;
    const timer: NodeJS.Timeout = realTimeout(() => (now() < due ? timer.refresh() : callback(...args)), TICK_MS);
    return timer;
  }

  // With the original's other properties, by which `util.promisify` knows it.
  globalThis.setTimeout = Object.defineProperties(
    slowedTimeout,
    Object.getOwnPropertyDescriptors(realTimeout),
  ) as never;
  performance.now = () => {
    uses.clock++;
    return now();
  };
  return {
    stopDuring: (work) => claimDuring(STANDSTILL, work),
    slowFor: (ms, factor) => void claimDuring(factor, new Promise((resolve) => realTimeout(resolve, ms).unref())),
    runDuring: (work) => claimDuring(1, work),
  };
});

/** Only Playwright and pwlabs' own fixtures set deadlines. A test's timers keep the real time. */
function setsDeadline(callee: (...args: never[]) => unknown): boolean {
  const callers = callersOf(callee, 4).filter(({ file }) => file);
  const named = callers.find(({ name }) => name);
  return packageOf(callers[0]?.file ?? '') !== undefined && !RETRIES.test(named?.name ?? '');
}
