import { constants } from 'node:os';
import { messageOf } from '../shared/errors.js';
import { isCi } from '../shared/system/ci.js';
import { say, warn } from '../shared/terminal.js';
import { formatDuration } from '../shared/text.js';

/** The last is Windows' Ctrl-Break, which no other system sends. */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const;
const UNDO_DEADLINE_MS = 30_000;
/** npm and npx pass on a Ctrl-C that the terminal has already delivered; that echo is not a second one. */
const ECHO_MS = 500;

export interface Lifetime {
  /** Aborts at the first SIGINT, SIGTERM or SIGHUP. */
  signal: AbortSignal;
  /** Aborts at a second Ctrl-C. In CI any second signal counts, since a kill comes next. */
  hurry: AbortSignal;
  /** Registers an undo; call it before starting the thing. `name` completes "could not …". */
  defer(name: string, undo: () => unknown): void;
}

/**
 * Runs `work`, then all that it deferred in reverse, however it ended. Resolves to the exit code that `work` gave,
 * or to 128 plus the number of a signal that interrupted it.
 */
export async function withLifetime(work: (lifetime: Lifetime) => Promise<number>): Promise<number> {
  const stop = new AbortController();
  const hurry = new AbortController();
  const undos: [name: string, undo: () => unknown][] = [];
  let first: { exitCode: number; at: number } | undefined;

  const onSignal = (signal: NodeJS.Signals): void => {
    if (!first) {
      first = { exitCode: 128 + constants.signals[signal], at: performance.now() };
      say(`stopping on ${signal}.${signal === 'SIGINT' ? ' Press Ctrl-C again to hurry.' : ''}`);
      stop.abort(new Error(`the run was interrupted by ${signal}`));
    } else if ((signal === 'SIGINT' || isCi()) && performance.now() - first.at > ECHO_MS) {
      hurry.abort();
    }
  };

  for (const signal of SIGNALS) process.on(signal, onSignal);
  try {
    const defer: Lifetime['defer'] = (name, undo) => void undos.push([name, undo]);
    const exitCode = await work({ signal: stop.signal, hurry: hurry.signal, defer });
    return first?.exitCode ?? exitCode;
  } catch (error) {
    if (first) return first.exitCode;
    throw error;
  } finally {
    for (let next = undos.pop(); next; next = undos.pop()) await undoOne(...next);
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}

/** One undo that fails or hangs must not keep the others from running. */
async function undoOne(name: string, undo: () => unknown): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error(`gave up after ${formatDuration(UNDO_DEADLINE_MS)}`)), UNDO_DEADLINE_MS);
  });
  try {
    await Promise.race([undo(), deadline]);
  } catch (error) {
    warn(`could not ${name}: ${messageOf(error)}`);
  } finally {
    clearTimeout(timer);
  }
}
