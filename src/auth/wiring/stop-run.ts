import { currentRun } from '../../contract/handoff.js';
import { defineNote, setupFailureNote } from '../../contract/notes.js';
import type { RunInfo } from '../../contract/run.js';
import { messageOf } from '../../shared/errors.js';
import { say } from '../../shared/terminal.js';

const failureNote = defineNote<string>('auth-failure');

/** Whether a failed login ends this run. UI mode stays open, and elsewhere nobody would set the exit code. */
export function stopsOnFailure({ mode, command }: RunInfo): boolean {
  return mode === 'run' && (command === 'test' || command === 'burn-in');
}

/** Records a failure for `announceFailure`, and gives the error to throw to Playwright, which has no stack trace. */
export function failRun(cause: unknown): Error {
  const run = currentRun();
  let message = messageOf(cause);
  if (run && stopsOnFailure(run)) {
    if (failureNote.read(run) === undefined) failureNote.write(run, message);
    message = 'pwlabs stopped the run: there is no session to test with.';
  }
  return Object.assign(new Error(message), { stack: `Error: ${message}` });
}

/** In Playwright's main process: prints the run's first failure, once. Gives whether this call did. */
export function announceFailure(run: RunInfo): boolean {
  const message = failureNote.read(run);
  if (message === undefined || setupFailureNote.read(run)) return false;
  for (const failure of message.split(/\n(?=\S)/)) say(failure);
  setupFailureNote.write(run, { message });
  return true;
}
