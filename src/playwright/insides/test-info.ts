// Playwright has no event for the end of a test before its afterEach hooks. It does write to the public `errors`,
// `status` and `duration` of the TestInfo at those very moments, so the writes are observed.
import { stripVTControlCharacters } from 'node:util';
import type { TestInfo, TestInfoError } from '@playwright/test';
import { warnMissing } from './capabilities.js';

export type TestEvent =
  /** The test, a hook or a fixture ran out of time. `message` is Playwright's. */
  | { type: 'timeout'; message: string }
  /** Ctrl-C, `--max-failures` or the global timeout. */
  | { type: 'interrupt' }
  /** Comes twice: when the test's function is over, and when its hooks and fixtures are too. */
  | { type: 'finish' };

const TIMEOUT = /^(?:(?:Test|Fixture ".*"|"\w+" (?:hook|modifier)) timeout of \d|Tearing down ".*" exceeded)/;

/** Calls `emit` synchronously for each later event of a test. Call it once a test. */
export function observeTest(testInfo: TestInfo, emit: (event: TestEvent) => void): void {
  let justTimedOut = false;
  let hasSeenTimeout = testInfo.status === 'timedOut';
  onWrite(testInfo, 'duration', () => {
    if (testInfo.status === 'timedOut' && !hasSeenTimeout) warnMissing('test events');
    emit({ type: 'finish' });
  });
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
      hasSeenTimeout ||= isTimeout;
      if (isTimeout) emit({ type: 'timeout', message });
      return length;
    },
  });
}

function onWrite<Key extends keyof TestInfo>(testInfo: TestInfo, key: Key, then: (value: TestInfo[Key]) => void): void {
  if (!Object.getOwnPropertyDescriptor(testInfo, key)?.writable) {
    warnMissing('test events');
    return;
  }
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
