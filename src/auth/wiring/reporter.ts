import type { Reporter } from '@playwright/test/reporter';
import { currentRun } from '../../contract/handoff.js';
import { announceFailure } from './stop-run.js';

/** Stops the run when a login has failed in a worker. */
export default class AuthReporter implements Reporter {
  printsToStdio(): boolean {
    return false;
  }

  onTestEnd(): void {
    const run = currentRun();
    // As on Ctrl-C, teardown and the reporters still run. Playwright has no other way for a reporter to stop it.
    if (run && announceFailure(run)) process.emit('SIGINT');
  }
}
