import type { FullConfig, Reporter, Suite, TestCase } from '@playwright/test/reporter';
import { currentRun } from '../contract/handoff.js';
import type { Attempt, TestRecord } from '../contract/tests.js';
import type { Tally } from '../contract/verdicts.js';
import { quarantinedAmong, quarantineOf } from '../judge/quarantine.js';
import { repeatsFrom, tallyOf } from '../judge/tally.js';
import { annotate } from '../playwright/reporting/annotate.js';
import { logOf, type TestLog } from '../playwright/reporting/test-log.js';
import { memoize } from '../shared/memoize.js';
import { planNote } from './plan/plan.js';
import { reasonOf } from './report/funnel.js';
import { verdictInWords } from './report/verdicts.js';

/** Tells the user's reports which shard this is, why each test was selected, and what its verdict is. */
export default class BurnInReporter implements Reporter {
  private readonly run = currentRun();
  private readonly plan = this.run && planNote.read(this.run);
  private readonly reasons = new Map(this.plan?.specs.map(({ file, why }) => [file, why]));
  private readonly attemptsOf = memoize((_: TestRecord): Attempt[] => []);
  private records = new Map<TestCase, TestRecord>();
  private quarantined: ReadonlyMap<TestRecord, unknown> = new Map();
  private log: TestLog | undefined;

  printsToStdio(): boolean {
    return false;
  }

  /** Playwright 1.62 and later: every reporter then sees the shard from its `onBegin`. */
  async preprocess({ config, testRun }: Parameters<NonNullable<Reporter['preprocess']>>[0]): Promise<void> {
    if (!this.plan?.shard) return;
    testRun.skipSharding();
    config.shard = this.plan.shard;
  }

  onBegin(config: FullConfig, suite: Suite): void {
    const { run, plan } = this;
    this.log = logOf(suite);
    const { tests, repeatsOf } = this.log;
    this.records = new Map(
      [...repeatsOf].flatMap(([record, repeats]) => repeats.map((test) => [test, record] as const)),
    );
    if (run) this.quarantined = quarantinedAmong(quarantineOf(run.config.quarantine, run.dir), tests);
    // Reporters share this object, and the blob reporter names its file by it at the end.
    if (plan?.shard) config.shard = plan.shard;
  }

  /** The blob reporter writes a test's annotations now, so the last repeat to end carries the verdict there. */
  onTestEnd(test: TestCase): void {
    const [record, attempt] = [this.records.get(test), this.log?.attempts.at(-1)];
    if (!record || !attempt) return;
    this.attemptsOf(record).push(attempt);
    const repeats = repeatsFrom(this.attemptsOf(record))(record);
    const tolerance = { isQuarantined: this.quarantined.has(record), failOnFlakyTests: !!this.plan?.failOnFlakyTests };
    this.annotate(record, repeats.every((tries) => tries.length > 0) ? tallyOf(record, repeats, tolerance) : undefined);
  }

  onEnd(): void {
    const verdicts = new Map(this.log?.judgement?.tests.map((verdict) => [verdict.test.ids[0], verdict]));
    for (const record of this.log?.tests ?? []) this.annotate(record, verdicts.get(record.ids[0]));
  }

  private annotate(record: TestRecord, tally: Tally | undefined): void {
    const why = this.reasons.get(record.file);
    for (const repeat of this.log?.repeatsOf.get(record) ?? []) {
      annotate(repeat, 'why', why ? `because ${reasonOf(why)}` : 'because a selected project depends on its project');
      if (tally) annotate(repeat, 'verdict', verdictInWords(tally));
    }
  }
}
