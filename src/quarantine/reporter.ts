import type { FullConfig, FullResult, Reporter, Suite, TestError } from '@playwright/test/reporter';
import { currentRun } from '../contract/handoff.js';
import { quarantineNote } from '../contract/notes.js';
import type { RunInfo } from '../contract/run.js';
import { isListOrUi, isMergingReports } from '../playwright/launch/this-command.js';
import { failsOnFlakyTests } from '../playwright/reporting/flaky-policy.js';
import { leftOutOf } from '../playwright/reporting/left-out.js';
import { print, say, warn } from '../shared/terminal.js';
import { describeExpired, describeMatch, describeUnmatched } from './describe.js';
import { isExpired, type Match, matchEntries, quarantinedIn } from './match.js';
import { judge } from './verdict.js';

/** Reports the quarantined tests apart, and passes a run that only they have failed. */
export default class QuarantineReporter implements Reporter {
  #begun: { config: FullConfig; suite: Suite } | undefined;
  readonly #errors: TestError[] = [];

  printsToStdio(): boolean {
    return false;
  }

  onBegin(config: FullConfig, suite: Suite): void {
    this.#begun = { config, suite };
  }

  onError(error: TestError): void {
    this.#errors.push(error);
  }

  async onEnd({ status, startTime }: FullResult): Promise<{ status: 'passed' } | undefined> {
    const run = currentRun();
    if (!run || !this.#begun || isListOrUi()) return undefined;
    const { config, suite } = this.#begun;
    const tests = suite.allTests();
    const matches = matchEntries(run.config.quarantine, tests, { dir: run.dir, rootDir: config.rootDir });
    const matched = matches.filter((match) => match.tests.length > 0);
    const inForce = matched.filter(({ entry }) => !isExpired(entry, startTime));
    const quarantined = quarantinedIn(inForce);
    quarantineNote.write(run, quarantined);

    const ids = new Set(quarantined.map(({ id }) => id));
    const failOnFlaky = failsOnFlakyTests(config);
    const verdict =
      status === 'failed'
        ? judge({ tests, isQuarantined: ({ id }) => ids.has(id), errors: this.#errors, failOnFlaky })
        : undefined;

    // Each shard has printed its own part.
    if (!isMergingReports()) {
      if (inForce.length > 0) say('in quarantine:');
      for (const match of inForce) print(describeMatch(match));
      for (const match of matched) if (!inForce.includes(match)) warn(describeExpired(match));
      this.#warnOfUnmatched(
        run,
        matches.filter((match) => match.tests.length === 0),
      );
      if (verdict?.passes) say('only quarantined tests failed, so the run passes.');
      if (verdict?.why) say(`the run fails despite the quarantine, since ${verdict.why}.`);
    }
    return verdict?.passes ? { status: 'passed' } : undefined;
  }

  #warnOfUnmatched(run: RunInfo, unmatched: readonly Match[]): void {
    if (unmatched.length === 0 || !this.#begun) return;
    const { config, suite } = this.#begun;
    // A run with no tests, as when a spec cannot load, says nothing of which exist. A burn-in picks its own.
    const isPartial = run.command === 'burn-in' || suite.allTests().length === 0;
    const leftOut = isPartial ? 'tests' : leftOutOf(config, suite, run.args);
    for (const text of unmatched.flatMap((match) => describeUnmatched(match, leftOut) ?? [])) warn(text);
  }
}
