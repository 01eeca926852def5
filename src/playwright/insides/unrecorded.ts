// Playwright Test learns of each call and each new context from one unpublished set of listeners on the client. That is
// where its steps come from, and where it starts to trace a context.

import { AsyncLocalStorage } from 'node:async_hooks';
import { lazily } from '../../shared/memoize.js';
import { playwright } from '../workers/runtime.js';
import { missingError, warnMissing } from './capabilities.js';

/** Every listener is muted, a new one too, but those that fill in a test's options or stop its timeout. */
const MUTED = /^(on(?!WillPause)|run(?!BeforeCreate))/;
/** The listeners that make a step, and that start a trace. */
const RECORDERS = ['onApiCallBegin', 'runAfterCreateRequestContext'];

interface Owner {
  _instrumentation?: object;
  _connection?: Owner;
  _localUtils?: { addStackToTracingNoReply(stack: object): Promise<unknown> };
  _wrapApiCall?<T>(call: () => Promise<T>, options: { internal: boolean }): Promise<T>;
}

/** `muted` collects the names of the listeners that were not called. */
const scope = new AsyncLocalStorage<{ isOpen: boolean; muted: Set<string> }>();

/**
 * Runs work that opens its own browser or request context, and closes it. None of that gets into a report or a trace.
 * If this Playwright would record it anyway, the work is refused.
 */
export async function unrecorded<T>(work: () => Promise<T>): Promise<T> {
  if (process.env.TEST_WORKER_INDEX === undefined) return work();
  if (!(await isGateWorking())) throw missingError('untraced logins');
  return behindGate(work);
}

/** Makes calls on one of a test's own objects, which leave no step. */
export function withoutSteps<T>(owner: object, calls: () => Promise<T>): Promise<T> {
  if (!(owner as Owner)._wrapApiCall) warnMissing('hidden steps');
  return (owner as Owner)._wrapApiCall?.(calls, { internal: true }) ?? calls();
}

function behindGate<T>(work: () => Promise<T>, muted = new Set<string>()): Promise<T> {
  const state = { isOpen: true, muted };
  return scope.run(state, work).finally(() => {
    state.isOpen = false;
  });
}

/** Installs the gate, and tries it on a context that holds no secret. Each new object takes the connection's listeners. */
const isGateWorking = lazily(async (): Promise<boolean> => {
  const { chromium, firefox, webkit, request } = playwright();
  const { _connection: connection, _instrumentation: listeners } = chromium as Owner;
  const { _localUtils: utils } = connection ?? {};
  const addStack = utils?.addStackToTracingNoReply?.bind(utils);
  if (!listeners || !utils || !addStack) return false;
  const gate = new Proxy(listeners, {
    get(_, key) {
      const state = scope.getStore();
      if (!state?.isOpen || !MUTED.test(String(key))) return Reflect.get(listeners, key);
      return () => void state.muted.add(String(key));
    },
  });
  const root = (request as { _playwright?: Owner })._playwright ?? {};
  for (const owner of [connection, root, chromium, firefox, webkit] as Owner[]) owner._instrumentation = gate;
  // A trace takes the source files of all calls that are made meanwhile, and a config's may hold a password.
  utils.addStackToTracingNoReply = async (stack) => scope.getStore()?.isOpen || addStack(stack);

  const muted = new Set<string>();
  // These options of the test name files, which may not exist.
  const options = { storageState: undefined, clientCertificates: undefined };
  await behindGate(async () => (await request.newContext(options)).dispose(), muted);
  return RECORDERS.every((name) => muted.has(name));
});
