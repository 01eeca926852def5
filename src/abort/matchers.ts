import { inspect, isDeepStrictEqual } from 'node:util';
import type { ExpectMatcherState } from '@playwright/test';
import { checkTime, pause } from '../shared/abortable.js';
import { PwlabsError } from '../shared/errors.js';

interface Outcome {
  pass: boolean;
  message: () => string;
}

type ErrorClass = abstract new (...args: never[]) => unknown;

export type AbortMatchers = typeof abortMatchers;

export const abortMatchers = {
  /** The signal has not aborted. */
  toBeActive(this: ExpectMatcherState, received: AbortSignal): Outcome {
    return judge(this, 'toBeActive', received, 'active', ({ aborted }) => !aborted);
  },

  /** The signal has aborted. */
  toBeAborted(this: ExpectMatcherState, received: AbortSignal): Outcome {
    return judge(this, 'toBeAborted', received, 'aborted', ({ aborted }) => aborted);
  },

  /** The signal has aborted with an equal reason, or with an error that has this text as its message. */
  toBeAbortedWithReason(this: ExpectMatcherState, received: AbortSignal, expected: unknown): Outcome {
    const holds = ({ aborted, reason }: AbortSignal): boolean =>
      aborted && (isDeepStrictEqual(reason, expected) || (reason instanceof Error && reason.message === expected));
    return judge(this, 'toBeAbortedWithReason', received, `aborted with ${show(expected)}`, holds);
  },

  /** The signal has aborted with an instance of this class. */
  toHaveAbortReason(this: ExpectMatcherState, received: AbortSignal, expected: ErrorClass): Outcome {
    if (typeof expected !== 'function') {
      throw new PwlabsError(`toHaveAbortReason takes a class, but was given ${show(expected)}.`, {
        cure: 'To compare the reason with a value, use toBeAbortedWithReason.',
      });
    }
    const wanted = `aborted with an instance of ${expected.name}`;
    return judge(this, 'toHaveAbortReason', received, wanted, ({ reason }) => reason instanceof expected);
  },

  /** The signal has aborted, or does within `ms`. */
  async toAbortWithin(this: ExpectMatcherState, received: AbortSignal, ms: number): Promise<Outcome> {
    checkReceiver('toAbortWithin', received, AbortSignal);
    checkTime('The time of toAbortWithin', ms);
    await pause(ms, received).catch(() => {});
    return judge(this, 'toAbortWithin', received, `aborted within ${ms} ms`, ({ aborted }) => aborted);
  },

  /** The controller's signal has not aborted. */
  toHaveActiveSignal(this: ExpectMatcherState, received: AbortController): Outcome {
    checkReceiver('toHaveActiveSignal', received, AbortController);
    return judge(this, 'toHaveActiveSignal', received.signal, 'active', ({ aborted }) => !aborted);
  },

  /** The controller's signal has aborted. */
  toHaveAbortedSignal(this: ExpectMatcherState, received: AbortController): Outcome {
    checkReceiver('toHaveAbortedSignal', received, AbortController);
    return judge(this, 'toHaveAbortedSignal', received.signal, 'aborted', ({ aborted }) => aborted);
  },
};

function judge(
  { isNot, utils }: ExpectMatcherState,
  matcher: string,
  signal: AbortSignal,
  wanted: string,
  holds: (signal: AbortSignal) => boolean,
): Outcome {
  checkReceiver(matcher, signal, AbortSignal);
  const found = signal.aborted ? `aborted with ${show(signal.reason)}` : 'active';
  const hint = utils.matcherHint(matcher, undefined, '', { isNot });
  return {
    pass: holds(signal),
    message: () => `${hint}\n\nExpected: ${isNot ? 'not ' : ''}${wanted}\nReceived: ${found}`,
  };
}

/** Throws rather than fails, or `.not` would pass on the wrong thing. */
function checkReceiver(matcher: string, received: unknown, type: typeof AbortSignal | typeof AbortController): void {
  if (received instanceof type) return;
  const isController = received instanceof AbortController;
  const kind = received instanceof Object ? `an instance of ${received.constructor.name}` : show(received);
  throw new PwlabsError(`${matcher} expects an ${type.name}, but received ${kind}.`, {
    cure: isController ? 'Pass its signal.' : undefined,
  });
}

function show(value: unknown): string {
  return value instanceof Error ? `${value.name}: ${value.message}` : inspect(value);
}
