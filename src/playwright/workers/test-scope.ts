import { setMaxListeners } from 'node:events';
import type {
  Fixtures,
  PlaywrightTestArgs,
  PlaywrightTestOptions,
  PlaywrightWorkerArgs,
  PlaywrightWorkerOptions,
  TestInfo,
  TestStatus,
  TestType,
} from '@playwright/test';
import { playwright } from './runtime.js';
import { containFallout, testEndReason } from './test-end.js';
import { currentTest, watchTest } from './test-events.js';

/** One test, or one beforeAll or afterAll hook, and the controller that aborts when it ends. */
export class TestScope {
  /** The test's own function is over; what runs now is clean-up. */
  isWindingDown = false;
  readonly testInfo: TestInfo;
  readonly #controller = new AbortController();
  readonly #unwatch: () => void;
  #isUsed = false;

  constructor(testInfo: TestInfo) {
    this.testInfo = testInfo;
    setMaxListeners(0, this.#controller.signal);
    this.#unwatch = watchTest(testInfo, (event) => {
      if (event.type === 'timeout') this.#abort('timedOut', event.message);
      else if (event.type === 'interrupt') this.#abort('interrupted');
      else this.isWindingDown = true;
    });
  }

  get controller(): AbortController {
    this.#isUsed = true;
    return this.#controller;
  }

  end(): void {
    this.isWindingDown = true;
    this.#unwatch();
    this.#abort(this.testInfo.status ?? 'passed');
  }

  #abort(status: TestStatus, detail?: string): void {
    if (this.#controller.signal.aborted) return;
    const reason = testEndReason(status, detail);
    if (this.#isUsed) containFallout(this.testInfo, reason);
    this.#controller.abort(reason);
  }
}

interface ScopeFixture {
  _pwlabsScope: TestScope;
}

/** Playwright's own fixtures and options, of a test and of a worker. */
export type TestArgs = PlaywrightTestArgs & PlaywrightTestOptions;
export type WorkerArgs = PlaywrightWorkerArgs & PlaywrightWorkerOptions;

/** Playwright's `test` with more fixtures. */
export type TestWith<Added extends object, AddedToWorker = unknown> = TestType<
  TestArgs & Added,
  WorkerArgs & AddedToWorker
>;

/** Fixtures that may ask for Playwright's own, and for the test's scope. */
export type ScopedFixtures<Added extends object> = Fixtures<Added, object, TestArgs & ScopeFixture>;

let current: TestScope | undefined;
let improvised: TestScope | undefined;

/**
 * Automatic, so that a signal which is first asked for in afterEach knows of the timeout before it.
 * Every part extends its `test` with this one object, which `mergeTests` then takes once.
 */
const scopeFixture: Fixtures<ScopeFixture> = {
  _pwlabsScope: [
    async ({}, use, testInfo) => {
      const scope = new TestScope(testInfo);
      current = scope;
      await use(scope);
      scope.end();
    },
    { auto: true, box: 'self', timeout: 0 },
  ],
};

export function extendWithScope<Added extends object>(fixtures: ScopedFixtures<Added>): TestWith<Added> {
  return playwright()
    .test.extend<ScopeFixture>(scopeFixture)
    .extend<Added>(fixtures as never);
}

/**
 * The signal that stops a helper which is called now: the test's own, unless that has aborted and the call is part of
 * the clean-up, which must go through.
 */
export function signalForCall(): AbortSignal {
  const testInfo = currentTest();
  if (!testInfo) return new AbortController().signal;
  if (current?.testInfo === testInfo) {
    const { signal } = current.controller;
    if (!signal.aborted || !current.isWindingDown) return signal;
  }
  if (improvised?.testInfo !== testInfo || improvised.controller.signal.aborted) improvised = improvise(testInfo);
  return improvised.controller.signal;
}

/** With no fixture to end it, a scope lasts until the test's function, or else its clean-up, is over. */
function improvise(testInfo: TestInfo): TestScope {
  const scope = new TestScope(testInfo);
  watchTest(testInfo, ({ type }) => type === 'finish' && scope.end());
  return scope;
}
