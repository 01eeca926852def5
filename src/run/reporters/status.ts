import type { FullConfig, FullResult, Reporter, Suite } from '@playwright/test/reporter';
import { currentRun } from '../../contract/handoff.js';
import { isListOrUi, isMergingReports } from '../../playwright/launch/this-command.js';
import { logOf } from '../../playwright/reporting/test-log.js';
import { printQuarantine } from '../../quarantine/print.js';

/** Gives the run the status of its judgement. It comes after the user's reporters, and before Slack's. */
export default class StatusReporter implements Reporter {
  private begun: { config: FullConfig; suite: Suite } | undefined;

  printsToStdio(): boolean {
    return false;
  }

  onBegin(config: FullConfig, suite: Suite): void {
    this.begun = { config, suite };
  }

  async onEnd({ status }: FullResult): Promise<Pick<FullResult, 'status'> | undefined> {
    const run = currentRun();
    if (!run || !this.begun || isListOrUi()) return undefined;
    const { judgement, status: statusWhenJudged } = logOf(this.begun.suite);
    // pwlabs' process has died.
    if (!judgement) return { status: 'interrupted' };
    // A judgement can excuse a failure, unless one of the user's reporters has caused that. Only a burn-in's adds one.
    const applies = judgement.status === 'passed' ? status === statusWhenJudged : run.command === 'burn-in';
    // Each shard has printed its own part.
    if (!isMergingReports()) printQuarantine(run, this.begun, status === statusWhenJudged ? judgement : undefined);
    return applies ? { status: judgement.status } : undefined;
  }
}
