import type { FullConfig, Reporter, Suite, TestCase } from '@playwright/test/reporter';
import { currentRun } from '../../contract/handoff.js';
import { leftOutOf } from '../../playwright/reporting/left-out.js';
import { type RunResults, resultsNote } from '../notes.js';
import { nameOf } from '../test-name.js';

/** Tells the step which tests the run had, and how long each took. */
export default class ResultsReporter implements Reporter {
  private begun: { config: FullConfig; suite: Suite } | undefined;

  printsToStdio(): boolean {
    return false;
  }

  onBegin(config: FullConfig, suite: Suite): void {
    this.begun = { config, suite };
  }

  onEnd(): void {
    const run = currentRun();
    if (!run || !this.begun) return;
    const { config, suite } = this.begun;
    resultsNote.write(run, {
      shard: config.shard,
      unfiltered: leftOutOf({ ...config, shard: null }, suite, run.args) !== 'tests',
      tests: suite.allTests().map((test) => ({ id: test.id, ...nameOf(test, run.dir), ...resultOf(test) })),
    });
  }
}

function resultOf({ results, expectedStatus }: TestCase): Pick<RunResults['tests'][number], 'ms' | 'status'> {
  const last = results.findLast(({ status }) => status !== 'skipped' && status !== 'interrupted');
  if (!last) return { ms: 0, status: 'unfinished' };
  return { ms: Math.max(1, Math.round(last.duration)), status: last.status === expectedStatus ? undefined : 'failed' };
}
