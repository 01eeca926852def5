import type { FullResult } from '@playwright/test/reporter';
import { currentRun } from '../../contract/handoff.js';
import { composeMessage } from '../message/compose.js';
import { mergedNote, shardFilesNote } from '../notes.js';
import { Observer } from './observer.js';

/** Runs in `merge-reports`, where the tests are, and leaves the message for pwlabs' own process to send or print. */
export default class MergedReporter extends Observer {
  async onEnd(result: FullResult): Promise<void> {
    const run = currentRun();
    if (!run) return;
    const report = this.report(result, shardFilesNote.read(run));
    const message = await composeMessage(report, run.config.slack ?? {}, run.dir);
    mergedNote.write(run, { status: report.result.status, message });
  }
}
