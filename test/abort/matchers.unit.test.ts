import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { expect as check } from '../../src/public/abort.js';

const active = new AbortController();
const aborted = new AbortController();
aborted.abort(new RangeError('too far'));

/** A matcher, its arguments, a receiver that it accepts, and one that it does not. */
const CASES = [
  ['toBeActive', [], active.signal, aborted.signal],
  ['toBeAborted', [], aborted.signal, active.signal],
  ['toBeAbortedWithReason', ['too far'], aborted.signal, AbortSignal.abort('other')],
  ['toBeAbortedWithReason', [{ code: 1 }], AbortSignal.abort({ code: 1 }), AbortSignal.abort({ code: 2 })],
  ['toBeAbortedWithReason', [0], AbortSignal.abort(0), active.signal],
  ['toHaveAbortReason', [RangeError], aborted.signal, AbortSignal.abort(new TypeError('other'))],
  ['toAbortWithin', [5], aborted.signal, active.signal],
  ['toHaveActiveSignal', [], active, aborted],
  ['toHaveAbortedSignal', [], aborted, active],
] as const;

async function failureOf(assertion: () => unknown) {
  try {
    await assertion();
    return undefined;
  } catch (error) {
    return stripVTControlCharacters(error.message);
  }
}

test.each(CASES)('%s(%j) tells the two apart, with and without .not', async (matcher, args, good, bad) => {
  expect(await failureOf(() => check(good)[matcher](...args))).toBeUndefined();
  expect(await failureOf(() => check(bad).not[matcher](...args))).toBeUndefined();
  expect(await failureOf(() => check(bad)[matcher](...args))).toMatch(/\nExpected: (?!not).+\nReceived: .+/);
  expect(await failureOf(() => check(good).not[matcher](...args))).toMatch(/\nExpected: not .+\nReceived: .+/);
});

test.each(CASES)('%s(%j) names a receiver of the wrong type, with and without .not', async (matcher, args, good) => {
  const other = good instanceof AbortSignal ? active : active.signal;
  for (const [wrong, named] of [
    [other, `an instance of ${other.constructor.name}`],
    [{ aborted: true }, 'an instance of Object'],
    [undefined, 'undefined'],
    ['text', "'text'"],
  ]) {
    const message = `${matcher} expects an ${good.constructor.name}, but received ${named}.`;
    expect(await failureOf(() => check(wrong)[matcher](...args))).toContain(message);
    expect(await failureOf(() => check(wrong).not[matcher](...args))).toContain(message);
  }
});

test('a failure shows the reason', async () => {
  expect(await failureOf(() => check(aborted.signal).toBeActive())).toBe(
    'expect(received).toBeActive()\n\nExpected: active\nReceived: aborted with RangeError: too far',
  );
});

test('an active signal has no reason, not even undefined', async () => {
  expect(await failureOf(() => check(active.signal).toBeAbortedWithReason(undefined))).toContain('Received: active');
});

test('toAbortWithin waits for the abort, and no longer', async () => {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), 10);
  expect(await failureOf(() => check(controller.signal).toAbortWithin(3_600_000))).toBeUndefined();
});

test('bad arguments are errors under .not too', async () => {
  expect(await failureOf(() => check(active.signal).not.toAbortWithin(-1))).toContain('0 or more, but is -1');
  expect(await failureOf(() => check(active.signal).not.toHaveAbortReason('x'))).toContain('takes a class');
});
