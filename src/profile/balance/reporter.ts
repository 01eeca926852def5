import type { FullConfig, Reporter, Suite, TestCase, TestRun } from '@playwright/test/reporter';
import { currentRun } from '../../contract/handoff.js';
import { keyOf } from '../../contract/tests.js';
import { hasOption } from '../../playwright/launch/arguments.js';
import { nameOf } from '../../playwright/reporting/records.js';
import { shardableGroups, specFileOf } from '../../playwright/reporting/suites.js';
import { relativePosix } from '../../shared/system/paths.js';
import { say, warn } from '../../shared/terminal.js';
import { count, formatDuration } from '../../shared/text.js';
import { durationsNote } from '../notes.js';
import { median, planShards } from './plan.js';

/** Takes over the choice of a shard's tests. All else about sharding, `config.shard` included, stays Playwright's. */
export default class ShardReporter implements Reporter {
  private isSupported = false;

  printsToStdio(): boolean {
    return false;
  }

  async preprocess({ config, suite, testRun }: { config: FullConfig; suite: Suite; testRun: TestRun }): Promise<void> {
    this.isSupported = typeof testRun?.mode === 'function';
    const run = currentRun();
    const note = run && durationsNote.read(run);
    if (!this.isSupported || !config.shard || !note) return;
    try {
      testRun.skipSharding();
    } catch {
      say('another reporter splits the shards, so the profile does not balance them.');
      return;
    }

    const durations = new Map(note);
    const usual = median(durations.values());
    const recorded = (test: TestCase): number | undefined =>
      test.expectedStatus === 'skipped'
        ? 0
        : durations.get(keyOf({ ...nameOf(test), file: relativePosix(run.dir, specFileOf(test)) }));
    const { current, total } = config.shard;
    const groups = shardableGroups(suite, testRun, hasOption(run.args, '--no-deps'));
    const { shards, fingerprint } = planShards(groups, total, (test) => recorded(test) ?? usual);

    for (const [index, { tests, ms }] of shards.entries()) {
      if (index + 1 !== current) {
        for (const test of tests) testRun.exclude(test);
        continue;
      }
      const unknown = tests.filter((test) => recorded(test) === undefined).length;
      const share = `${count(tests.length, 'test')}${unknown ? ` (${unknown} not in the profile)` : ''}`;
      say(
        `shard ${current}/${total} is balanced by duration: ${share}, about ${formatDuration(ms)}. Plan ${fingerprint}.`,
      );
    }
  }

  onBegin(config: FullConfig, suite: Suite): void {
    // A run that failed to load begins with no tests, and without `preprocess`.
    if (this.isSupported || suite.allTests().length === 0) return;
    warn(
      `Playwright ${config.version} does not let pwlabs choose a shard's tests, so they are split by count, as ` +
        'Playwright does. Upgrade Playwright to balance them, or pass --no-balance.',
    );
  }
}
