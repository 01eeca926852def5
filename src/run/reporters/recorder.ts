import type {
  FullConfig,
  FullResult,
  Reporter,
  Suite,
  TestCase,
  TestError,
  TestResult,
} from '@playwright/test/reporter';
import { currentRun } from '../../contract/handoff.js';
import type { RunInfo } from '../../contract/run.js';
import type { Judgement } from '../../contract/verdicts.js';
import { judge } from '../../judge/judge.js';
import { quarantineOf } from '../../judge/quarantine.js';
import { startsOwnServer } from '../../playwright/layout/projects.js';
import { failsOnFlakyTests } from '../../playwright/reporting/flaky-policy.js';
import { leftOutOf } from '../../playwright/reporting/left-out.js';
import { attemptOf, errorLineOf, listedTestOf } from '../../playwright/reporting/records.js';
import { isMaxFailuresNotice } from '../../playwright/reporting/summary.js';
import { logOf, type TestLog } from '../../playwright/reporting/test-log.js';
import { progress, waitAt } from '../engine/checkpoints.js';
import { addToJournal } from '../engine/journal.js';

/** The first reporter. It records the run for the engine and for pwlabs' other reporters, and gets it judged. */
export default class Recorder implements Reporter {
  private readonly run = currentRun();
  private readonly orders = new Map<TestResult, number>();
  private begun: { config: FullConfig; log: TestLog } | undefined;

  printsToStdio(): boolean {
    return false;
  }

  onBegin(config: FullConfig, suite: Suite): void {
    const log = logOf(suite);
    this.begun = { config, log };
    const { run } = this;
    if (!run?.batch) return;
    const projects = suite.suites.flatMap((each) => each.project() ?? []);
    const isListing = run.command === 'trial' && run.mode === 'list';
    this.write({
      facts: {
        tests: isListing ? [...log.repeatsOf].map(([record, [test]]) => listedTestOf(record, test, config)) : log.tests,
        shard: config.shard,
        hasWholeSpecs: run.record && leftOutOf({ ...config, shard: null }, suite, run.args) !== 'tests',
        workers: config.workers,
        globalTimeout: config.globalTimeout,
        env: run.command === 'burn-in' ? process.env : {},
        setupProjects: projects.flatMap(({ dependencies }) => dependencies),
        teardownProjects: projects.flatMap(({ teardown }) => teardown ?? []),
        hasProjectServers: projects.some(startsOwnServer),
      },
    });
  }

  onTestBegin(test: TestCase, result: TestResult): void {
    // The worker of a host's teardown project waits at a checkpoint, which this process would not know of.
    const isTeardown = this.begun?.config.projects.some(
      ({ teardown }) => teardown && teardown === test.parent.project()?.name,
    );
    if (isTeardown && this.run?.batch?.isHost) progress.isPastTests = true;
    this.orders.set(result, this.orders.size);
  }

  onTestEnd(test: TestCase, result: TestResult): void {
    const attempt = attemptOf(test, result, { order: this.orders.get(result) ?? 0, cause: this.run?.provokeWith });
    this.begun?.log.attempts.push(attempt);
    this.write({ attempt });
  }

  onError(error: TestError): void {
    const log = this.begun?.log;
    if (isMaxFailuresNotice(error)) {
      if (log) log.reachedMaxFailures = true;
      this.write({ facts: { reachedMaxFailures: true } });
    } else {
      log?.errors.push(errorLineOf(error));
      this.write({ error: errorLineOf(error) });
    }
  }

  async onEnd(result: FullResult): Promise<void> {
    const { run, begun } = this;
    this.write({ facts: { status: result.status } });
    if (!run || !begun || run.mode !== 'run') return;
    const { config, log } = begun;
    log.status = result.status;
    if (run.command === 'burn-in') log.judgement = await judgementOfEngine(run, result);
    else if (run.command !== 'trial') {
      const quarantine = quarantineOf(run.config.quarantine, run.dir);
      log.judgement = judge(log, { quarantine, failOnFlakyTests: failsOnFlakyTests(config) });
    }
  }

  private write(entry: Parameters<typeof addToJournal>[1]): void {
    if (this.run?.batch) addToJournal(this.run.batch, entry);
  }
}

/** The user's reports tell which tests are fragile, so they are written only once the engine has run every batch. */
async function judgementOfEngine({ batch }: RunInfo, result: FullResult): Promise<Judgement | undefined> {
  const answer = batch && (await waitAt('reports', batch));
  // The reporters after this one are given the same object.
  result.duration -= answer?.waitedMs ?? 0;
  return answer?.judgement;
}
