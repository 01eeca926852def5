import type { FullConfig, Reporter, Suite, TestCase } from '@playwright/test/reporter';
import { currentRun } from '../contract/handoff.js';
import { quarantineNote } from '../contract/notes.js';
import { matchEntries, quarantinedAmong, quarantineOf } from '../judge/quarantine.js';
import { isMergingReports } from '../playwright/launch/this-command.js';
import { annotate } from '../playwright/reporting/annotate.js';
import { logOf } from '../playwright/reporting/test-log.js';

/** Puts each quarantine's reason and date into Playwright's own reports, and tells Slack which tests have one. */
export default class QuarantineAnnotator implements Reporter {
  readonly #descriptions = new Map<TestCase, string>();

  printsToStdio(): boolean {
    return false;
  }

  onBegin(_: FullConfig, suite: Suite): void {
    const run = currentRun();
    if (!run) return;
    const { tests, repeatsOf } = logOf(suite);
    const quarantine = quarantineOf(run.config.quarantine, run.dir);
    const quarantined = [...quarantinedAmong(quarantine, tests)];
    quarantineNote.write(
      run,
      quarantined.flatMap(([{ ids }, { reason, until }]) => ids.map((id) => ({ id, reason, until }))),
    );
    // The shards have put their annotations into their blob reports.
    if (isMergingReports()) return;
    for (const { entry, isExpired, tests: named } of matchEntries(quarantine, tests)) {
      const date = entry.until ? ` (${isExpired ? 'expired after' : 'until'} ${entry.until})` : '';
      for (const test of named.flatMap((record) => repeatsOf.get(record) ?? [])) {
        this.#descriptions.set(test, entry.reason + date);
        this.onTestEnd(test);
      }
    }
  }

  onTestEnd(test: TestCase): void {
    const description = this.#descriptions.get(test);
    if (description) annotate(test, 'quarantine', description);
  }
}
