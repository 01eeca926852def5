// Runs batches of tests. The first batch starts the web servers, the global setup, the logins and the setup projects,
// and then waits before its teardown, as the host. Later batches use what the host has set up. A batch that cannot, or
// that needs fresh state, ends the host and takes its place.

import { closeSync, mkdtempSync, openSync } from 'node:fs';
import { constants } from 'node:os';
import path from 'node:path';
import type { Batch, BatchRunner } from '../../contract/engine.js';
import type { BatchFacts, Run } from '../../contract/run.js';
import { scrubber } from '../../contract/secrets.js';
import type { BatchResults, ListedTest, Narrowing, ReportedResults } from '../../contract/tests.js';
import type { Judgement } from '../../contract/verdicts.js';
import { wasCutShort } from '../../judge/judge.js';
import { modeOf } from '../../playwright/launch/arguments.js';
import { withoutStack } from '../../playwright/launch/quiet-commands.js';
import { contentOf } from '../../shared/system/files.js';
import { PlaywrightProcess, type StartOptions } from './playwright-process.js';
import { batchCommand, listCommand, type TrialCommand } from './trial-arguments.js';

export interface EngineOptions extends Pick<StartOptions, 'generatedConfig' | 'hurry' | 'keepStdout' | 'headStart'> {
  /** What the run is limited to. */
  narrowing: Narrowing | undefined;
}

export class Engine implements BatchRunner {
  /** The batch that the user's reporters see. */
  private reported: PlaywrightProcess | undefined;
  private host: PlaywrightProcess | undefined;

  constructor(
    readonly run: Run,
    private readonly options: EngineOptions,
  ) {}

  /**
   * Runs the tests of the run with the user's arguments and reporters, up to the end of the last test.
   * With `awaitsJudgement` the reporters then wait for `finish`. With `isHost` the servers stay up for other batches.
   */
  async runReported({ isHost = false, awaitsJudgement = false } = {}): Promise<void> {
    const { narrowing, ...options } = this.options;
    const batch = { dir: this.run.scratchDir, narrowing, isHost };
    this.reported = await PlaywrightProcess.start(this.run, batch, { ...options, awaitsJudgement });
    this.host = this.reported;
    await this.reported.awaitTests();
  }

  /** What the reported batch has done so far. Its teardown projects and its status come with `tearDown`. */
  results(): ReportedResults {
    if (!this.reported) throw new Error('no reported batch has run');
    const { exitCode, startedAt } = this.reported;
    const journal = this.reported.journal();
    const { tests, attempts, status, setupProjects } = journal;
    const setups = new Set(tests.filter(({ project }) => setupProjects.includes(project)).map(({ key }) => key));
    const first = attempts.find(({ key }) => !setups.has(key));
    // A host has no status yet.
    const hasEnded = status === undefined ? exitCode === undefined : status === 'passed' || status === 'failed';
    return {
      ...journal,
      exitCode,
      failure: deathOf(exitCode),
      ranToItsEnd: hasEnded && !wasCutShort(journal),
      startUpMs: first ? first.startedAt - startedAt : 0,
    };
  }

  async list(): Promise<BatchResults & { tests: ListedTest[] }> {
    const listing = await this.startTrial(listCommand(this.run, this.options.narrowing), {});
    await listing.finish();
    // The recorder adds the details to the tests of a listing.
    return this.resultsOf(listing, []) as BatchResults & { tests: ListedTest[] };
  }

  async runBatch(batch: Batch): Promise<BatchResults> {
    const { tests, cause, needsFreshState } = batch;
    const { host, reported, run, options } = this;
    // The run has failed, whatever else would be found.
    if (reported && deathOf(reported.exitCode)) return { ...this.resultsOf(reported, tests), attempts: [] };
    const order = batch.isOrdered ? tests.flatMap(({ ids }) => ids) : undefined;
    const projects = tests.map(({ project }) => project);
    // Playwright's global timeout limits the tests of each batch, and not the time that a host waits for others.
    const deadlineFromNow = (): number =>
      Math.min(batch.deadline ?? Infinity, Date.now() + (reported?.journal().globalTimeout || Infinity));

    const offer = needsFreshState ? undefined : host?.offerFor(projects);
    if (host && offer) {
      const deadline = deadlineFromNow();
      const facts = { order, host: { dir: host.batch.dir, env: offer.env } };
      const guest = await this.startTrial(batchCommand(run, batch, undefined), facts, cause);
      await guest.awaitTests(Math.min(deadline, offer.until));
      await guest.finish();
      // The results count only if the host was there to the end.
      if (host.offerFor(projects) || Date.now() >= deadline) return this.resultsOf(guest, tests);
    }

    await this.tearDown();
    const command = batchCommand(run, batch, options.narrowing ?? []);
    this.host = await this.startTrial(command, { order, isHost: true }, cause);
    await this.host.awaitTests(deadlineFromNow());
    return this.resultsOf(this.host, tests);
  }

  /** Runs the teardown of the host, and stops its servers. */
  async tearDown(): Promise<void> {
    await (this.host === this.reported ? this.host?.tearDown() : this.host?.finish());
  }

  /** Stops all batches, gives the user's reporters the judgement that they wait for, and gives Playwright's exit code. */
  async finish(judgement?: Judgement): Promise<number> {
    await this.tearDown();
    return (await this.reported?.finish(judgement)) ?? 0;
  }

  private async startTrial(
    { args, narrowing }: TrialCommand,
    facts: Partial<BatchFacts>,
    cause?: Batch['cause'],
  ): Promise<PlaywrightProcess> {
    const { run, options } = this;
    const dir = mkdtempSync(path.join(run.scratchDir, 'trial-'));
    const unsharded = { ...run, shard: undefined, busyShards: undefined };
    const trial: Run = { ...unsharded, command: 'trial', args, mode: modeOf(args), provokeWith: cause };
    const stderr = openSync(path.join(dir, 'stderr'), 'w');
    try {
      const { generatedConfig, hurry } = options;
      return await PlaywrightProcess.start(trial, { ...facts, dir, narrowing }, { generatedConfig, hurry, stderr });
    } finally {
      closeSync(stderr);
    }
  }

  /** A batch has failed if it died, was interrupted, or reached none of the `wanted` tests, as after a failed set-up. */
  private resultsOf(trial: PlaywrightProcess, wanted: Batch['tests']): BatchResults {
    const { tests, attempts, errors, reachedMaxFailures, status } = trial.journal();
    const results = { tests, attempts, errors, reachedMaxFailures, status };
    const keys = new Set(wanted.map(({ key }) => key));
    const hasRun = keys.size > 0 ? attempts.some(({ key }) => keys.has(key)) : status === 'passed' && tests.length > 0;
    const isHosting = trial.exitCode === undefined;
    if (hasRun && (isHosting || status === 'passed' || status === 'failed')) return { ...results, failure: undefined };

    const stderr = withoutStack(contentOf(path.join(trial.batch.dir, 'stderr')) ?? '');
    const reasons = [
      deathOf(trial.exitCode),
      errors[0],
      status === 'interrupted' && 'it was stopped before its tests were over, as at the global timeout.',
      attempts.find(({ error }) => error)?.error?.line,
      scrubber(this.run).error(stderr).split('\n', 1)[0],
    ];
    return { ...results, failure: reasons.find(Boolean) || 'Playwright ended before it had run the tests.' };
  }
}

/** An exit code above 128 stands for a signal. Playwright itself exits with 130 when it is interrupted. */
function deathOf(exitCode = 0): string | undefined {
  const [signal] = Object.entries(constants.signals).find(([, number]) => number === exitCode - 128) ?? [];
  if (!signal || signal === 'SIGINT') return undefined;
  return `Playwright was killed by ${signal}${signal === 'SIGKILL' ? ', as happens when memory runs out' : ''}.`;
}
