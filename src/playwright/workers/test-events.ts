// Playwright has no event for the end of a test before its afterEach hooks. It does write to the public `errors`,
// `status` and `duration` of the TestInfo at those very moments, so the writes are observed.
import { stripVTControlCharacters } from 'node:util';
import type { TestInfo, TestInfoError } from '@playwright/test';
import { playwright } from './runtime.js';

type TestEvent =
  /** The test, a hook or a fixture ran out of time. `message` is Playwright's. */
  | { type: 'timeout'; message: string }
  /** Ctrl-C, `--max-failures` or the global timeout. */
  | { type: 'interrupt' }
  /** Comes twice: when the test's function is over, and when its hooks and fixtures are too. */
  | { type: 'finish' };

type Listener = (event: TestEvent) => void;

const TIMEOUT = /^(?:(?:Test|Fixture ".*"|"\w+" (?:hook|modifier)) timeout of \d|Tearing down ".*" exceeded)/;

const listenersOf = new WeakMap<TestInfo, Set<Listener>>();

/** Tells `listener` of what happens to a test from now on, synchronously. Gives the function that stops it. */
export function watchTest(testInfo: TestInfo, listener: Listener): () => void {
  const listeners = listenersOf.get(testInfo) ?? observe(testInfo);
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** The test that this worker is running, or running hooks for. */
export function currentTest(): TestInfo | undefined {
  try {
    return playwright().test.info();
  } catch {
    return undefined;
  }
}

function observe(testInfo: TestInfo): Set<Listener> {
  const listeners = new Set<Listener>();
  listenersOf.set(testInfo, listeners);
  const emit = (event: TestEvent): void => {
    for (const listener of [...listeners]) listener(event);
  };

  let justTimedOut = false;
  onWrite(testInfo, 'duration', () => emit({ type: 'finish' }));
  onWrite(testInfo, 'status', (status) => {
    justTimedOut = status === 'timedOut';
    if (status === 'interrupted') emit({ type: 'interrupt' });
  });
  Object.defineProperty(testInfo.errors, 'push', {
    configurable: true,
    writable: true,
    value(...errors: TestInfoError[]): number {
      const length = Array.prototype.push.apply(this, errors);
      const message = stripVTControlCharacters(errors[0]?.message ?? '');
      // After an earlier failure, such as a soft assertion's, the status stays and only the message tells.
      const isTimeout = justTimedOut || TIMEOUT.test(message);
      justTimedOut = false;
      if (isTimeout) emit({ type: 'timeout', message });
      return length;
    },
  });
  return listeners;
}

function onWrite<Key extends keyof TestInfo>(testInfo: TestInfo, key: Key, then: (value: TestInfo[Key]) => void): void {
  let value = testInfo[key];
  Object.defineProperty(testInfo, key, {
    configurable: true,
    enumerable: true,
    get: () => value,
    set(next: TestInfo[Key]) {
      value = next;
      then(next);
    },
  });
}
