import type { TestInfo } from '@playwright/test';
import { attempt } from '../../shared/attempt.js';
import { observeTest, type TestEvent } from '../insides/test-info.js';
import { playwright } from './runtime.js';

type Listener = (event: TestEvent) => void;

const listenersOf = new WeakMap<TestInfo, Set<Listener>>();

/** Tells `listener` of what happens to a test from now on, synchronously. Gives the function that stops it. */
export function watchTest(testInfo: TestInfo, listener: Listener): () => void {
  const listeners = listenersOf.get(testInfo) ?? new Set();
  if (!listenersOf.has(testInfo)) {
    listenersOf.set(testInfo, listeners);
    observeTest(testInfo, (event) => {
      for (const each of [...listeners]) each(event);
    });
  }
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** The test that this worker is running, or running hooks for. */
export function currentTest(): TestInfo | undefined {
  return attempt(() => playwright().test.info());
}
