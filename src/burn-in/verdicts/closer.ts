import type { FullResult, Reporter } from '@playwright/test/reporter';
import { currentRun } from '../../contract/handoff.js';
import { verdictsNote } from '../plan/plan.js';

/** Gives a run the status that its verdicts ask for. It comes after quarantine, which could otherwise excuse that. */
export default class BurnInCloser implements Reporter {
  printsToStdio(): boolean {
    return false;
  }

  async onEnd({ status }: FullResult): Promise<Pick<FullResult, 'status'> | undefined> {
    const run = currentRun();
    const asked = run && verdictsNote.read(run)?.status;
    return asked === 'interrupted' || (asked && status === 'passed') ? { status: asked } : undefined;
  }
}
