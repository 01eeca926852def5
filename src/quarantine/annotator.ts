import type { FullConfig, Reporter, Suite, TestCase } from '@playwright/test/reporter';
import { currentRun } from '../contract/handoff.js';
import { quarantineNote } from '../contract/notes.js';
import { annotate } from '../playwright/reporting/annotate.js';
import { isExpired, matchEntries, quarantinedIn } from './match.js';

/** Puts each quarantine's reason and date into Playwright's own reports. */
export default class QuarantineAnnotator implements Reporter {
  readonly #descriptions = new Map<TestCase, string>();

  printsToStdio(): boolean {
    return false;
  }

  onBegin({ rootDir }: FullConfig, suite: Suite): void {
    const run = currentRun();
    if (!run) return;
    const now = new Date();
    const matches = matchEntries(run.config.quarantine, suite.allTests(), { dir: run.dir, rootDir });
    quarantineNote.write(run, quarantinedIn(matches.filter(({ entry }) => !isExpired(entry, now))));
    for (const { entry, tests } of matches) {
      const date = entry.until ? ` (${isExpired(entry, now) ? 'expired after' : 'until'} ${entry.until})` : '';
      for (const test of tests) {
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
