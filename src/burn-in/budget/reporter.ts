import type { FullConfig, Reporter, Suite, TestCase, TestResult } from '@playwright/test/reporter';
import { currentRun } from '../../contract/handoff.js';
import { CUT } from '../../contract/tests.js';
import { nameOf } from '../../playwright/reporting/records.js';
import { planNote } from '../plan/plan.js';
import { isUrgent, startsNote } from './budget.js';
import { Schedule, type Slot } from './schedule.js';

const REVIEW_MS = 200;

/** Times the runs, and keeps the workers told of which others still fit. */
export default class BudgetReporter implements Reporter {
  private readonly run = currentRun();
  private readonly slots = new Map<TestCase, Slot>();
  private readonly running = new Map<TestCase, number>();
  private schedule: Schedule | undefined;
  private deadline = 0;
  private timer: NodeJS.Timeout | undefined;

  printsToStdio(): boolean {
    return false;
  }

  onBegin({ workers }: FullConfig, suite: Suite): void {
    const plan = this.run && planNote.read(this.run);
    if (!plan?.budget) return;
    const { deadline, specs, timings } = plan.budget;
    const byFile = new Map(specs.map((spec) => [spec.file, spec]));
    for (const test of suite.allTests()) {
      const { file, project, titlePath } = nameOf(test);
      const spec = byFile.get(file);
      if (!spec || plan.setupProjects.includes(project) || test.expectedStatus === 'skipped') continue;
      const tier = test.repeatEachIndex > 0 ? 2 : isUrgent(spec, titlePath) ? 0 : 1;
      this.slots.set(test, { id: test.id, file, title: titlePath.join('\n'), project, tier });
    }
    this.deadline = deadline;
    this.schedule = new Schedule([...this.slots.values()], deadline, workers);
    for (const { titlePath, ms, ...test } of timings) this.schedule.learn({ ...test, title: titlePath.join('\n') }, ms);
    this.review();
    this.timer = setInterval(() => this.review(), REVIEW_MS).unref();
  }

  onTestBegin(test: TestCase): void {
    this.running.set(test, Date.now());
  }

  onTestEnd(test: TestCase, { status }: TestResult): void {
    const [slot, began] = [this.slots.get(test), this.running.get(test)];
    this.running.delete(test);
    this.slots.delete(test);
    this.schedule?.end(test.id);
    if (slot && began && status !== 'skipped') this.schedule?.learn(slot, Date.now() - began);
  }

  onEnd(): void {
    clearInterval(this.timer);
  }

  private review(): void {
    const { run, schedule } = this;
    if (!run || !schedule) return;
    // A worker starts its next test before it is heard that the last has ended.
    for (const [test, began] of this.running) {
      const [slot, ms] = [this.slots.get(test), Date.now() - began];
      if (slot && ms > Math.max(REVIEW_MS, schedule.known(slot) ?? 0)) schedule.learn(slot, ms);
    }
    const starts = schedule.latestStarts(new Set([...this.running.keys()].map(({ id }) => id)));
    startsNote.write(run, Object.fromEntries([...starts].map(([{ id }, latest]) => [id, latest])));

    // Playwright starts no worker, and so runs no hook, for a job whose tests are all skipped.
    for (const [test, slot] of this.slots) {
      const isLate = Date.now() + (schedule.known(slot) ?? 0) > this.deadline;
      if (!isLate || this.running.has(test) || test.expectedStatus === 'skipped') continue;
      test.expectedStatus = 'skipped';
      test.annotations.push({ type: 'skip', description: CUT });
    }
  }
}
