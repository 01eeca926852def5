// Nothing public tells a worker what its test is doing, so its calls are followed as they leave Playwright's client.

import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Frame } from '@playwright/test';
import { callersOf } from '../../shared/call-sites.js';
import { wrapSending } from './connection.js';
import { canExtendTimeouts } from './deadlines.js';
import { packageOf } from './installation.js';

/**
 * A `wait` goes on until the page is ready for it, a `read` answers at once, a `request` is `request.get` or the like,
 * and an `opening` makes a browser, a context or a page.
 */
export type CallKind = 'action' | 'key' | 'navigation' | 'request' | 'wait' | 'sleep' | 'read' | 'opening';

export interface Call {
  kind: CallKind;
  /** The same for two calls that ask the same. */
  identity: string;
  params: { url?: string; method?: string; key?: string };
}

/** Stands between a call and Playwright. It must call `send` once, and give what that gives. */
export type Interceptor = (call: Call, send: () => Promise<unknown>) => Promise<unknown>;

export interface Calls {
  /** Undefined lets all calls through. */
  interceptor: Interceptor | undefined;
  /** Resolves once the page last called on has answered, which takes longer on a busy machine. It leaves no step. */
  roundTrip(): Promise<void>;
  /** Whether the inspector has stopped the test. Playwright 1.57 does not tell. */
  isPaused(): boolean;
}

interface Wait {
  waitId?: string;
  phase?: string;
}

type Params = Call['params'] & Wait & { info?: Wait };

/** By the protocol's names, which the first match decides. */
const KINDS: [CallKind, RegExp][] = [
  ['request', /^APIRequestContext\.fetch$/],
  ['opening', /\.(launch|newContext|newPage)$/],
  ['sleep', /\.waitForTimeout$/],
  ['wait', /\.(expect|waitFor)/],
  ['navigation', /\.(goto|reload|goBack|goForward|setContent)$/],
  ['key', /\.(press|type|keyboard\w+|mouse(Down|Up|Move))$/],
  ['action', /\.(click|dblclick|tap|hover|fill|check|uncheck|selectOption|setInputFiles|dragAndDrop|drop)$/],
  ['action', /\.(dispatchEvent|mouseClick|mouseWheel|touchscreenTap)$/],
  ['read', /^(Frame|ElementHandle|JSHandle)\.|^Page\.screenshot$/],
];

const STACK_DEPTH = 100;

/** Whether the test awaits the call that its caller is part of. A chain of awaits then leads up to Playwright's runner. */
export async function isAwaited(): Promise<boolean> {
  await nextTurn();
  return callersOf(isAwaited, STACK_DEPTH).some(({ file }) => packageOf(file) === 'playwright');
}

/**
 * Call it once a worker, in a fixture. Warns and returns undefined if calls cannot be followed, and also if the time that
 * an interceptor adds would count against timeouts: a sound test would then fail.
 */
export function interceptCalls(): Calls | undefined {
  return canExtendTimeouts() ? followCalls() : undefined;
}

export function followCalls(): Calls | undefined {
  let latest: { frame: Frame; ask(): Promise<unknown> } | undefined;
  const calls: Calls = {
    interceptor: undefined,
    roundTrip: async () => void (await latest?.ask().catch(() => {})),
    isPaused: () => Boolean(latest?.frame.page()?.context().debugger?.pausedDetails()),
  };
  const waitEnds = new Map<string, () => void>();

  /** `waitForResponse` and similar methods wait in the client, which only reports when they begin and end. */
  function followWait(waitId: string, phase: string | undefined): void {
    if (phase === 'before') {
      const ended = new Promise<void>((resolve) => waitEnds.set(waitId, resolve));
      void calls.interceptor?.({ kind: 'wait', identity: waitId, params: {} }, () => ended);
    } else if (phase === 'after') {
      waitEnds.get(waitId)?.();
      waitEnds.delete(waitId);
    }
  }

  const isWrapped = wrapSending<Params, unknown>(
    'call interception',
    (original) =>
      function (target, method, params, options) {
        const send = (): Promise<unknown> => original.call(this, target, method, params, options);
        const { waitId, phase } = params?.info ?? params ?? {};
        if (waitId) {
          followWait(waitId, phase);
          return send();
        }
        if (target._type === 'Frame') {
          latest = { frame: target as never, ask: () => original.call(this, target, 'title', {}, { internal: true }) };
        }
        const [kind] = KINDS.find(([, pattern]) => pattern.test(`${target._type}.${method}`)) ?? [];
        if (!kind || !calls.interceptor) return send();
        const identity = kind === 'request' ? `${params.method} ${params.url}` : method + JSON.stringify(params);
        return calls.interceptor({ kind, identity, params }, send);
      },
  );
  return isWrapped ? calls : undefined;
}
