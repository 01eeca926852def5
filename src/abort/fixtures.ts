import { inspect } from 'node:util';
import { isTestEnd, stopTest } from '../playwright/workers/test-end.js';
import type { ScopedFixtures, TestScope } from '../playwright/workers/test-scope.js';
import { checkTime, deadline, whenAborted } from '../shared/abortable.js';
import { messageOf, PwlabsError } from '../shared/errors.js';
import { count } from '../shared/text.js';

export interface UseAbortControllerOptions {
  /** Runs once, at a manual abort or the end of the test. The test waits for it, and fails if it throws. */
  onAbort?: (this: AbortSignal, event: Event) => unknown;
  /** A manual abort stops the test, and fails it with the abort's reason. */
  abortTest?: boolean;
}

export interface UseSignalWithTimeoutOptions {
  /** When the time is up, the test stops and fails. */
  abortTest?: boolean;
}

export interface AbortFixtures {
  /** Aborts when the test times out, is interrupted, or ends in any other way. */
  signal: AbortSignal;
  /** The controller of `signal`. */
  abortController: AbortController;
  /** Says what an abort of the test's controller is to do, and gives that controller. */
  useAbortController: (options?: UseAbortControllerOptions) => AbortController;
  /** Gives a signal that aborts after `ms`, or with the test. */
  useSignalWithTimeout: (ms: number, options?: UseSignalWithTimeoutOptions) => AbortSignal;
}

/** The outcome of each `onAbort` that has begun: what it threw, if anything. */
const callbacks = new WeakMap<AbortController, Promise<unknown[]>[]>();

export const abortFixtures: ScopedFixtures<AbortFixtures> = {
  abortController: [
    async ({ _pwlabsScope: scope }, use) => {
      await use(scope.controller);
      scope.end();
      await finishCallbacks(scope.controller);
    },
    // With no time of its own, Playwright would skip the teardown once afterEach has used up the test's.
    { timeout: 30_000 },
  ],

  signal: ({ abortController }, use) => use(abortController.signal),

  useAbortController: ({ abortController, _pwlabsScope: scope }, use) =>
    use((options = {}) => {
      const { onAbort, abortTest } = options;
      if (typeof options !== 'object' || (onAbort !== undefined && typeof onAbort !== 'function')) {
        throw new PwlabsError(`useAbortController takes { onAbort: a function }, but was given ${inspect(options)}.`);
      }
      if (onAbort) addCallback(abortController, onAbort);
      if (abortTest) stopTestOn(abortController.signal, scope);
      return abortController;
    }),

  useSignalWithTimeout: ({ abortController, _pwlabsScope: scope }, use) =>
    use((ms, { abortTest } = {}) => {
      checkTime('The time of useSignalWithTimeout', ms);
      const parent = abortController.signal;
      const expired = (): unknown => new DOMException(`The signal's timeout of ${ms} ms was exceeded.`, 'TimeoutError');
      const { signal } = deadline(ms, expired, parent);
      if (abortTest) stopTestOn(signal, scope, () => !parent.aborted);
      return signal;
    }),
};

function addCallback(controller: AbortController, onAbort: NonNullable<UseAbortControllerOptions['onAbort']>): void {
  const run = async (): Promise<unknown[]> => {
    try {
      await onAbort.call(controller.signal, new Event('abort'));
      return [];
    } catch (error) {
      return [error];
    }
  };
  const outcomes = callbacks.get(controller) ?? [];
  callbacks.set(controller, outcomes);
  whenAborted(controller.signal, () => outcomes.push(run()));
}

async function finishCallbacks(controller: AbortController): Promise<void> {
  const errors: unknown[] = [];
  for (const outcome of callbacks.get(controller) ?? []) errors.push(...(await outcome));
  if (errors.length === 0) return;
  throw new PwlabsError(`${count(errors.length, 'onAbort callback')} threw:`, {
    details: errors.map(messageOf),
    cause: errors[0],
  });
}

function stopTestOn(signal: AbortSignal, scope: TestScope, applies = (): boolean => true): void {
  // Made here, so that the report points at the line that asked for it.
  const frames = new Error().stack?.replace(/^.*/, '');
  const { isWindingDown } = scope;
  whenAborted(signal, () => {
    const { reason } = signal;
    // A test that finished in time is not failed by an abort during its clean-up.
    if (isTestEnd(reason) || scope.isWindingDown !== isWindingDown || !applies()) return;
    const why = reason instanceof Error || typeof reason === 'string' ? messageOf(reason) : inspect(reason);
    const error = new Error(`The test was aborted: ${why}`, reason instanceof Error ? { cause: reason } : {});
    stopTest(Object.assign(error, { stack: `Error: ${error.message}${frames}` }));
  });
}
