import { afterEach, expect, test, vi } from 'vitest';
import { withLifetime } from '../../src/run/lifetime.js';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

test('undo runs in reverse after a failure, past one that throws and one that hangs', async () => {
  vi.useFakeTimers();
  const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const undone = [];
  const outcome = withLifetime(async ({ defer }) => {
    defer('undo the first', () => undone.push('first'));
    defer('hang', () => new Promise(() => {}));
    defer('throw', () => {
      throw new Error('no');
    });
    defer('undo the last', () => undone.push('last'));
    throw new Error('the work failed');
  }).catch((error) => error.message);
  await vi.runAllTimersAsync();

  expect(await outcome).toBe('the work failed');
  expect(undone).toEqual(['last', 'first']);
  expect(stderr.mock.calls.join('')).toMatch(/could not throw: no\n.*could not hang: gave up after 30 s/);
});

test("a launcher's echo of Ctrl-C does not hurry", async () => {
  vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const exitCode = await withLifetime(async ({ signal, hurry }) => {
    const onSignal = process.listeners('SIGINT').at(-1);
    onSignal('SIGINT');
    onSignal('SIGINT');
    expect([signal.aborted, hurry.aborted]).toEqual([true, false]);
    return 0;
  });
  expect(exitCode).toBe(130);
});
