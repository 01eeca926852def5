// Tells what a fixture started from what the test did. A worker fixture is set up in the middle of the first test
// that asks for it, so the time alone cannot tell; the asynchronous context can.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { TestInfo } from '@playwright/test';
import { callersOf } from '../../shared/call-sites.js';
import { warnMissing } from './capabilities.js';
import { packageOf } from './installation.js';

const context = new AsyncLocalStorage<symbol>();
let latest: symbol | undefined;
let markedTest: TestInfo | undefined;

/**
 * Gives each later fixture of this test a context of its own. Call it in a fixture, before any `await`.
 * Playwright reads `workerIndex` just before it calls a fixture, for the WorkerInfo, and at no other time.
 */
export function markFixtures(testInfo: TestInfo): void {
  // A second call for one test comes from a later fixture, which must have a context.
  if (markedTest === testInfo && !runningFixture()) warnMissing('fixture context');
  markedTest = testInfo;
  // Before Node 24, promises made before a storage's first use share one context, which `enterWith` would mark whole.
  context.run(Symbol('first use'), () => {});
  const { workerIndex } = testInfo;
  function get(): number {
    if (packageOf(callersOf(get, 1)[0]?.file ?? '') === 'playwright') {
      latest = Symbol('fixture');
      context.enterWith(latest);
    }
    return workerIndex;
  }
  Object.defineProperty(testInfo, 'workerIndex', { configurable: true, enumerable: true, get });
}

/** The fixture whose own code, or timer, is running. Undefined in a test or hook, and in what they call. */
export function runningFixture(): symbol | undefined {
  return context.getStore();
}

/** The fixture that a timeout caught in its set-up, going by Playwright's message. */
export function stuckFixture(timeoutMessage: string): symbol | undefined {
  return /while setting up|during setup/.test(timeoutMessage) ? latest : undefined;
}
