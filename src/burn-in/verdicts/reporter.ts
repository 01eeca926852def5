import type { FullConfig, FullResult, Reporter, Suite, TestCase } from '@playwright/test/reporter';
import { currentRun } from '../../contract/handoff.js';
import { burnInNote, quarantineNote } from '../../contract/notes.js';
import { placeOf } from '../../playwright/reporting/summary.js';
import { memoize } from '../../shared/memoize.js';
import { realPathOf } from '../../shared/system/files.js';
import { relativePosix } from '../../shared/system/paths.js';
import { planNote, verdictsNote } from '../plan/plan.js';
import { findMissing, notRun } from './missing.js';
import { fragilityOf, provocationOf } from './provoked.js';
import { failsTheRun, judge, type TestVerdict } from './verdict.js';

/** Gathers the repeats of each test into one verdict, for pwlabs' own process and for the reporters after it. */
export default class BurnInReporter implements Reporter {
  private readonly run = currentRun();
  private readonly plan = this.run && planNote.read(this.run);
  private suite: Suite | undefined;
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
    this.suite = suite;
    this.pace = { startMs: process.uptime() * 1000, workers: config.workers };
    // Reporters share this object, and the blob reporter names its file by it at the end.
    if (this.plan?.shard) config.shard = this.plan.shard;
  }

  onError(): void {
    this.hasErrors = true;
  }

  async onEnd({ status }: FullResult): Promise<Pick<FullResult, 'status'> | undefined> {
    const { run, plan } = this;
    if (!run || !plan || run.mode !== 'run') return undefined;
    const inQuarantine = new Set(quarantineNote.read(run)?.map(({ id }) => id));
    const real = memoize(realPathOf);
    const seen = repeatsIn(this.suite).map(({ test, spec, repeats }) => {
      const { project, titles } = placeOf(test);
      const line = real(test.location.file) === real(spec) ? test.location.line : undefined;
      return { file: real(spec), line, title: test.title, titlePath: titles.filter(Boolean), project, repeats };
    });
    const judged = seen.map(({ repeats, file, ...name }) => {
      const quarantined = repeats.some(({ id }) => inQuarantine.has(id));
      const verdict = judge(repeats, { quarantined, failOnFlakyTests: plan.failOnFlakyTests });
      const test: TestVerdict = { file: relativePosix(plan.root, file), ...name, ...verdict };
      const ms = Math.max(0, ...repeats.flatMap(({ results }) => results.map(({ duration }) => duration)));
      return { test, quarantined, ms };
    });
    const tests = judged.map(({ test }) => test);

    // A run that was cut short has failed already, and said why.
    const isWhole = !this.hasErrors && (status === 'passed' || status === 'failed');
    const { lost, leftOut } = isWhole ? await findMissing(plan, seen, run) : { lost: [], leftOut: [] };
    tests.push(...lost.map((test) => notRun(test, plan.root)));

    const provoked =
      isWhole && plan.provokes ? await provocationOf(judged, this.pace, plan, run) : { fragile: [], gaps: [] };
    for (const { test, quarantined } of judged) {
      test.fragile = provoked && fragilityOf(test, provoked, plan.root);
      if (test.fragile && quarantined) test.tolerated = 'quarantined';
    }
    const failsAsFragile = (test: TestVerdict): true | undefined =>
      (test.fragile && failsTheRun(test, plan.failOnFragile)) || undefined;

    const gaps = provoked?.gaps ?? [];
    verdictsNote.write(run, { tests, leftOut: leftOut.map((test) => notRun(test, plan.root)), gaps });
    burnInNote.write(run, {
      funnel: plan.funnel,
      tests: tests.map((test) => {
        const { line, titlePath, tolerated, cut, ...rest } = test;
        return { ...rest, tolerated: tolerated && true, failsAsFragile: failsAsFragile(test) };
      }),
    });
    if (!provoked) return { status: 'interrupted' };
    const hasFault = tests.some((test) => test.verdict === 'not-run' || failsAsFragile(test));
    return status === 'passed' && hasFault ? { status: 'failed' } : undefined;
  }
}

function repeatsIn(root: Suite | undefined): { test: TestCase; spec: string; repeats: TestCase[] }[] {
  return (root?.suites ?? []).flatMap((project) => {
    const found = new Map<string, ReturnType<typeof repeatsIn>[number]>();
    for (const file of project.suites) {
      for (const test of file.allTests()) {
        const key = JSON.stringify(test.titlePath());
        if (!found.has(key)) found.set(key, { test, spec: file.location?.file ?? test.location.file, repeats: [] });
        found.get(key)?.repeats.push(test);
      }
    }
    return [...found.values()];
  });
}
