// Playwright Test learns of each call and each new context from one unpublished set of listeners on the client. That is
// where its steps come from, and where it starts to trace a context.

import { AsyncLocalStorage } from 'node:async_hooks';
import { lazily } from '../../shared/memoize.js';
import { playwright } from '../workers/runtime.js';

/** The listeners that fill in a test's options are still asked. */
const RECORDS = /^(onApiCall|runAfterCreate|runBeforeClose)/;

interface Owner {
  _instrumentation?: object;
  _connection?: Owner;
  _localUtils?: { addStackToTracingNoReply(stack: object): Promise<unknown> };
  _wrapApiCall?<T>(call: () => Promise<T>, options: { internal: boolean }): Promise<T>;
}

const scope = new AsyncLocalStorage<{ isOpen: boolean }>();

/** Runs work that opens its own browser or request context, and closes it. None of that gets into a report or a trace. */
export async function unrecorded<T>(work: () => Promise<T>): Promise<T> {
  if (process.env.TEST_WORKER_INDEX === undefined) return work();
  installGate();
  const state = { isOpen: true };
  try {
    return await scope.run(state, work);
  } finally {
    state.isOpen = false;
  }
}

/** Makes calls on one of a test's own objects, which leave no step. */
export function withoutSteps<T>(owner: object, calls: () => Promise<T>): Promise<T> {
  return (owner as Owner)._wrapApiCall?.(calls, { internal: true }) ?? calls();
}

/** Each new object takes the listeners from the connection. */
const installGate = lazily(() => {
  const { chromium, firefox, webkit, request } = playwright();
  const { _connection: connection, _instrumentation: listeners } = chromium as Owner;
  if (!connection || !listeners) return;
  const gate = new Proxy(listeners, {
    get: (_, key) => (scope.getStore()?.isOpen && RECORDS.test(String(key)) ? () => {} : Reflect.get(listeners, key)),
  });
  const root = (request as { _playwright?: Owner })._playwright ?? {};
  for (const owner of [connection, root, chromium, firefox, webkit] as Owner[]) owner._instrumentation = gate;

  // A trace takes the source files of all calls that are made meanwhile, and a config's may hold a password.
  const { _localUtils: utils } = connection;
  const addStack = utils?.addStackToTracingNoReply?.bind(utils);
  if (utils && addStack) utils.addStackToTracingNoReply = async (stack) => scope.getStore()?.isOpen || addStack(stack);
});
