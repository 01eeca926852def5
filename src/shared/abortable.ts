import { inspect } from 'node:util';
import { PwlabsError } from './errors.js';

/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Settles as `work` does, or rejects with the signal's reason as soon as it aborts. */
export function unlessAborted<T>(work: T | PromiseLike<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const release = whenAborted(signal, () => reject(signal.reason));
    Promise.resolve(work).then(resolve, reject).finally(release);
  });
}

/** Calls `listener` when the signal aborts, or now if it has. Gives the function that stops listening. */
export function whenAborted(signal: AbortSignal, listener: () => void): () => void {
  if (signal.aborted) listener();
  else signal.addEventListener('abort', listener, { once: true });
  return () => signal.removeEventListener('abort', listener);
}

export interface Deadline {
  signal: AbortSignal;
  /** Drops the timer and the tie to the parent. */
  release(): void;
}

/** A signal that aborts with its parent, or after `ms` with what `expired` gives. */
export function deadline(ms: number, expired: () => unknown, parent?: AbortSignal): Deadline {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(expired()), Math.min(ms, LONGEST_TIMER_MS));
  const untie = parent && whenAborted(parent, () => controller.abort(parent.reason));
  const release = (): void => {
    clearTimeout(timer);
    untie?.();
  };
  whenAborted(controller.signal, release);
  return { signal: controller.signal, release };
}

/** Waits, and rejects with the signal's own reason, which `node:timers/promises` would wrap. */
export async function pause(ms: number, signal: AbortSignal): Promise<void> {
  const { signal: over } = deadline(ms, () => null, signal);
  await new Promise<void>((resolve) => whenAborted(over, resolve));
  signal.throwIfAborted();
}

/** Refuses what cannot be a span of time. `name` is the argument or option that it was given as. */
export function checkTime(name: string, ms: unknown): void {
  if (typeof ms !== 'number' || !(ms >= 0)) {
    throw new PwlabsError(`${name} must be a number of milliseconds, 0 or more, but is ${inspect(ms)}.`);
  }
}
