import type { FullConfig, FullResult, Reporter, Suite, TestCase } from '@playwright/test/reporter';
import { currentRun } from '../../contract/handoff.js';
import { burnInNote, quarantineNote } from '../../contract/notes.js';
import { annotate } from '../../playwright/reporting/annotate.js';
import { specFileOf } from '../../playwright/reporting/suites.js';
import { placeOf } from '../../playwright/reporting/summary.js';
import { memoize } from '../../shared/memoize.js';
import { realPathOf } from '../../shared/system/files.js';
import { relativePosix } from '../../shared/system/paths.js';
import { planNote, verdictsNote } from '../plan/plan.js';
import { reasonOf } from '../report/funnel.js';
import { verdictInWords } from '../report/verdicts.js';
import { attemptsOf } from './attempts.js';
import { findMissing, notRun } from './missing.js';
import { addProvoked, NOT_PROVOKED, provocationOf } from './provoked.js';
import { failsTheRun, judge, type TestVerdict } from './verdict.js';

/**
 * Gathers the repeats of each test into one verdict, for pwlabs' own process and, as annotations, for the user's
 * reports.
 */
export default class BurnInReporter implements Reporter {
  private readonly run = currentRun();
  private readonly plan = this.run && planNote.read(this.run);
  private readonly reasons = new Map(this.plan?.specs.map(({ file, why }) => [file, why]));
  private repeated = new Map<TestCase, Repeated>();
  private inQuarantine = new Set<string>();
  private hasErrors = false;
  private pace = { startMs: 0, workers: 1 };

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
    this.repeated = repeatsIn(suite);
    this.inQuarantine = new Set(this.run && quarantineNote.read(this.run)?.map(({ id }) => id));
    this.pace = { startMs: process.uptime() * 1000, workers: config.workers };
    // Reporters share this object, and the blob reporter names its file by it at the end.
    if (this.plan?.shard) config.shard = this.plan.shard;
  }

  onError(): void {
    this.hasErrors = true;
  }

  /** The blob reporter writes a test's annotations now, so the last repeat to end carries the verdict there. */
  onTestEnd(test: TestCase): void {
    const repeated = this.repeated.get(test);
    if (!repeated) return;
    const isLast = repeated.repeats.every(({ results }) => (results.at(-1)?.duration ?? -1) >= 0);
    this.annotate(repeated, isLast ? this.judge(repeated) : undefined);
  }

  async onEnd({ status }: FullResult): Promise<void> {
    const { run, plan } = this;
    if (!run || !plan || run.mode !== 'run') return;
    const seen = [...new Set(this.repeated.values())];
    const judged = seen.map((repeated) => {
      const attempts = attemptsOf(repeated.repeats);
      const test: TestVerdict = { ...this.judge(repeated), attempts };
      return { test, repeated, ms: Math.max(0, ...attempts.map(({ ms }) => ms)) };
    });
    const tests = judged.map(({ test }) => test);

    // A run that was cut short has failed already, and said why.
    const isWhole = !this.hasErrors && (status === 'passed' || status === 'failed');
    const { lost, leftOut } = isWhole ? await findMissing(plan, seen, run) : { lost: [], leftOut: [] };
    tests.push(...lost.map((test) => notRun(test, plan.root)));

    const provoked = isWhole && plan.provokes ? await provocationOf(judged, this.pace, plan, run) : NOT_PROVOKED;
    if (provoked) addProvoked(tests, provoked, plan.root);
    for (const { test, repeated } of judged) {
      if (test.fragile && this.isQuarantined(repeated)) test.tolerated = 'quarantined';
      this.annotate(repeated, test);
    }
    const failsAsFragile = (test: TestVerdict): true | undefined =>
      (test.fragile && failsTheRun(test, plan.failOnFragile)) || undefined;
    const hasFault = tests.some((test) => test.verdict === 'not-run' || failsAsFragile(test));

    verdictsNote.write(run, {
      tests,
      leftOut: leftOut.map((test) => notRun(test, plan.root)),
      gaps: provoked?.gaps ?? ['provoking was interrupted, so a test that is called stable may be fragile.'],
      status: provoked ? (hasFault ? 'failed' : undefined) : 'interrupted',
    });
    burnInNote.write(run, {
      funnel: plan.funnel,
      tests: tests.map((test) => {
        const { line, titlePath, tolerated, cut, attempts, ...rest } = test;
        return { ...rest, tolerated: tolerated && true, failsAsFragile: failsAsFragile(test) };
      }),
    });
  }

  private judge(repeated: Repeated): TestVerdict {
    const { repeats, file, ...name } = repeated;
    const { root = '', failOnFlakyTests = false } = this.plan ?? {};
    const verdict = judge(repeats, { quarantined: this.isQuarantined(repeated), failOnFlakyTests });
    return { file: relativePosix(root, file), ...name, ...verdict };
  }

  private isQuarantined({ repeats }: Repeated): boolean {
    return repeats.some(({ id }) => this.inQuarantine.has(id));
  }

  private annotate({ repeats, file }: Repeated, verdict: TestVerdict | undefined): void {
    const why = this.reasons.get(file);
    for (const repeat of repeats) {
      annotate(repeat, 'why', why ? `because ${reasonOf(why)}` : 'because a selected project depends on its project');
      if (verdict) annotate(repeat, 'verdict', verdictInWords(verdict));
    }
  }
}

/** A test in one project, by the real path of its spec, with its repeats. */
type Repeated = Pick<TestVerdict, 'file' | 'line' | 'title' | 'titlePath' | 'project'> & { repeats: TestCase[] };

function repeatsIn(root: Suite): Map<TestCase, Repeated> {
  const real = memoize(realPathOf);
  const byName = new Map<string, Repeated>();
  return new Map(
    root.allTests().map((test) => {
      const { project, titles } = placeOf(test);
      const file = real(specFileOf(test));
      const line = real(test.location.file) === file ? test.location.line : undefined;
      const key = JSON.stringify([
        root.suites.findIndex((suite) => suite.project() === test.parent.project()),
        test.titlePath(),
      ]);
      const repeated = byName.get(key) ?? {
        file,
        line,
        title: test.title,
        titlePath: titles.filter(Boolean),
        project,
        repeats: [],
      };
      byName.set(key, repeated);
      repeated.repeats.push(test);
      return [test, repeated];
    }),
  );
}
