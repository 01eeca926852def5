// Playwright takes any unhandled error as the test's failure, and cuts short whatever hook is running.
import type { TestInfo, TestStatus } from '@playwright/test';
import { redact } from '../../contract/secrets.js';
import { messageOf } from '../../shared/errors.js';
import { warn } from '../../shared/terminal.js';
import { currentTest } from './test-events.js';

/** The reason of a signal that aborted because its test ended. */
export interface TestEndReason extends Error {
  name: 'TimeoutError' | 'AbortError';
  status: TestStatus;
}

const STRAY_EVENTS: unknown[] = ['unhandledRejection', 'uncaughtException'];
const MAX_CAUSES = 10;
const ENDINGS: Record<TestStatus, string> = {
  passed: 'The test ended: it passed.',
  failed: 'The test ended: it failed.',
  skipped: 'The test ended: it was skipped.',
  interrupted: 'The test was interrupted.',
  timedOut: 'The test timed out.',
};

const reasons = new WeakSet<object>();
let isFiltering = false;
let cutShort: TestInfo | undefined;

export function testEndReason(status: TestStatus, detail?: string): TestEndReason {
  const message = detail ? `${ENDINGS[status]} ${detail}` : ENDINGS[status];
  const name = status === 'timedOut' ? 'TimeoutError' : 'AbortError';
  const reason = Object.assign(new Error(message), { name, status, stack: `${name}: ${message}` } as const);
  reasons.add(reason);
  return reason;
}

export function isTestEnd(reason: unknown): reason is TestEndReason {
  return reasons.has(reason as object);
}

/**
 * Keeps from Playwright the errors that cancelling for `reason` raises in work that nobody awaits.
 * Callers may wrap those beyond recognition, so once a test was cut short, and has failed anyway, the rest are warnings.
 */
export function containFallout(testInfo: TestInfo, { status }: TestEndReason): void {
  if (status === 'timedOut' || status === 'interrupted') cutShort = testInfo;
  if (isFiltering) return;
  isFiltering = true;
  const { emit } = process;
  process.emit = function (this: unknown, ...args: unknown[]) {
    return (STRAY_EVENTS.includes(args[0]) && absorb(args[1])) || Reflect.apply(emit, this, args);
  } as typeof emit;
}

/** Fails the running test from outside its own code, and has Playwright stop waiting for it. */
export function stopTest(error: Error): void {
  process.emit('uncaughtException', error);
}

function absorb(error: unknown): boolean {
  if (stemsFromTestEnd(error)) return true;
  if (!cutShort || (currentTest() ?? cutShort) !== cutShort) return false;
  warn(`an error went unhandled after the test was cancelled: ${redact(messageOf(error))}`);
  return true;
}

function stemsFromTestEnd(error: unknown, depth = 0): boolean {
  if (typeof error !== 'object' || error === null || depth > MAX_CAUSES) return false;
  // axios gives no cause, but keeps the signal.
  const { cause, config } = error as { cause?: unknown; config?: { signal?: AbortSignal } };
  const cancelledBy = (error as Error).name === 'CanceledError' ? config?.signal?.reason : undefined;
  return isTestEnd(error) || stemsFromTestEnd(cause ?? cancelledBy, depth + 1);
}
