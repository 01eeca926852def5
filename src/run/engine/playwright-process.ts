// One start of Playwright, as the engine controls it.

import { publishRun, RUN_VARIABLE } from '../../contract/handoff.js';
import type { BatchFacts, Run } from '../../contract/run.js';
import type { Judgement } from '../../contract/verdicts.js';
import { withOptions, wordsOf } from '../../playwright/launch/arguments.js';
import { endOrphans } from '../../playwright/launch/orphans.js';
import { type SpawnOptions, spawnPlaywright } from '../../playwright/launch/spawn.js';
import { withReporterArguments } from '../../playwright/reporting/reporters.js';
import { presetsFor } from '../features.js';
import type { Checkpoint, Resume } from './checkpoints.js';
import { type Journal, readJournal } from './journal.js';
import { canHostAt, longestHosting, sharedEnvOf } from './sharing.js';

export interface StartOptions extends Omit<SpawnOptions, 'env' | 'stop'> {
  generatedConfig: string;
  /** Its reporters wait for `finish` to give them the judgement. */
  awaitsJudgement?: boolean | undefined;
}

export class PlaywrightProcess {
  readonly startedAt = Date.now();
  /** Undefined while the process runs. */
  exitCode: number | undefined;
  private exited: Promise<number> = Promise.resolve(0);
  private readonly stop = new AbortController();
  private readonly testsOver = milestone();
  private readonly teardownOver = milestone();
  private stage: 'testing' | 'hosting' | 'ending' = 'testing';
  /** Those of its processes that wait at a checkpoint. */
  private waiting: Resume[] = [];
  private hostingSince = 0;
  private waitedMs = 0;

  private constructor(readonly batch: BatchFacts) {}

  static async start(run: Run, batch: BatchFacts, options: StartOptions): Promise<PlaywrightProcess> {
    const started = new PlaywrightProcess(batch);
    await started.spawn(run, options);
    return started;
  }

  journal(): Journal {
    return readJournal(this.batch);
  }

  /** Waits for the end of its tests, and interrupts them at `deadline`. A host is then ready for other batches. */
  async awaitTests(deadline = Number.POSITIVE_INFINITY): Promise<void> {
    const ms = deadline - Date.now();
    const timer = ms < 2 ** 31 ? setTimeout(() => this.interrupt(), ms) : undefined;
    await this.testsOver.reached;
    clearTimeout(timer);
  }

  /** What a batch of these projects needs in order to use this host, and until when; undefined where it cannot. */
  offerFor(projects: readonly string[]): { env: NodeJS.ProcessEnv; until: number } | undefined {
    if (this.stage !== 'hosting') return undefined;
    const journal = this.journal();
    const until = this.startedAt + longestHosting(journal);
    const env = sharedEnvOf(projects, journal);
    return env && Date.now() < until ? { env, until } : undefined;
  }

  /** Lets it run its teardown projects and global teardown, and stop its servers. */
  async tearDown(): Promise<void> {
    await this.testsOver.reached;
    if (this.stage === 'hosting') {
      this.waitedMs = Date.now() - this.hostingSince;
      this.stage = 'ending';
      for (const resume of this.waiting.splice(0)) resume();
    }
    await this.teardownOver.reached;
  }

  /** Lets it run to its end, and gives its exit code. */
  async finish(judgement?: Judgement): Promise<number> {
    await this.tearDown();
    for (const resume of this.waiting.splice(0)) resume(judgement && { judgement, waitedMs: this.waitedMs });
    return this.exited;
  }

  private async spawn(run: Run, { generatedConfig, awaitsJudgement, ...options }: StartOptions): Promise<void> {
    const { dir, isHost } = this.batch;
    const server =
      isHost || awaitsJudgement
        ? await (await import('./checkpoints.js')).serveCheckpoints(dir, (...reached) => this.onCheckpoint(...reached))
        : undefined;
    const facts = { ...run, batch: { ...this.batch, enginePort: server?.port } };
    publishRun(facts);
    const args = withOptions(
      withReporterArguments(run.args, () => presetsFor(facts)),
      { '--config': generatedConfig },
    );
    const env = { ...run.env, [RUN_VARIABLE]: dir };
    const interrupt = (): void => this.interrupt();
    run.signal.addEventListener('abort', interrupt);
    if (run.signal.aborted) interrupt();
    this.exited = spawnPlaywright(run.playwright, ['test', ...wordsOf(args)], {
      ...options,
      env,
      stop: this.stop.signal,
    })
      .then(async (exitCode) => {
        this.stage = 'ending';
        this.exitCode = exitCode;
        await endOrphans(dir);
        return exitCode;
      })
      .finally(() => {
        run.signal.removeEventListener('abort', interrupt);
        server?.close();
        this.testsOver.reach();
        this.teardownOver.reach();
      });
  }

  /** At a checkpoint a signal would only make Playwright skip its teardown or its reports. */
  private interrupt(): void {
    if (this.waiting.length === 0) this.stop.abort();
  }

  private onCheckpoint(checkpoint: Checkpoint, resume: Resume): void {
    if (checkpoint === 'reports') {
      this.stage = 'ending';
      this.teardownOver.reach();
    } else if (this.stage === 'testing' && this.canHostAt(checkpoint)) {
      this.stage = 'hosting';
      this.hostingSince = Date.now();
    } else if (this.stage !== 'hosting') {
      resume();
      return;
    }
    this.waiting.push(resume);
    this.testsOver.reach();
  }

  private canHostAt(checkpoint: Exclude<Checkpoint, 'reports'>): boolean {
    const journal = this.journal();
    const hasTime = Date.now() < this.startedAt + longestHosting(journal);
    return hasTime && !this.stop.signal.aborted && canHostAt(checkpoint, journal);
  }
}

function milestone(): { reached: Promise<void>; reach(): void } {
  let reach = (): void => {};
  const reached = new Promise<void>((resolve) => {
    reach = resolve;
  });
  return { reached, reach };
}
