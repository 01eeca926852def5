import path from 'node:path';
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
import { isListOrUi } from '../../playwright/launch/this-command.js';
import { messageOf } from '../../shared/errors.js';
import { warn } from '../../shared/terminal.js';
import { collectReport } from '../results/collect.js';
import { type ShardFile, withShardFiles } from '../results/shard-files.js';
import { keepMarkedSecrets, missingShards, secretMarks, shardMetadata, wasBurnIn } from '../results/shards.js';
import type { SlackOptions } from '../schema.js';
import { notify } from '../transport/notify.js';
import type { Report } from '../types.js';

/** What the Slack reporters share: they watch a run, and make a report of it at its end. */
export class Observer implements Reporter {
  #config: FullConfig | undefined;
  #suite: Suite | undefined;
  #shard: string | undefined;
  readonly #errors: TestError[] = [];

  printsToStdio(): boolean {
    return false;
  }

  onBegin(config: FullConfig, suite: Suite): void {
    const run = currentRun();
    this.#config = config;
    this.#suite = suite;
    this.#shard = config.shard ? `${config.shard.current}/${config.shard.total}` : run?.shard;
    // The blob reporter holds this same object, and writes it out at the end.
    if (this.#shard) Object.assign(config.metadata, shardMetadata(this.#shard, run));
  }

  onError(error: TestError): void {
    this.#errors.push(error);
    this.#markSecrets([error]);
  }

  onTestEnd(_: TestCase, { errors }: TestResult): void {
    this.#markSecrets(errors);
  }

  #markSecrets(errors: readonly TestError[]): void {
    if (this.#shard && this.#config) Object.assign(this.#config.metadata, secretMarks(errors));
  }

  /** `shardFiles` are those that lie beside the blob reports being merged. */
  protected report(result: FullResult, shardFiles: readonly ShardFile[] = []): Report {
    const run = currentRun();
    const metadata = this.#config?.metadata ?? {};
    const observed = {
      result,
      tests: this.#suite?.allTests() ?? [],
      errors: this.#errors,
      isBurnIn: run?.command === 'burn-in' || wasBurnIn(metadata),
      shard: this.#shard,
    };
    const errorsOfTests = observed.tests.flatMap(({ results }) => results.flatMap(({ errors }) => errors));
    keepMarkedSecrets([...this.#errors, ...errorsOfTests], metadata);
    const report = collectReport(observed, run);
    return this.#shard
      ? report
      : { ...report, result: withShardFiles(report.result, shardFiles, missingShards(metadata)) };
  }

  /** Never throws: Playwright fails a run whose reporter does. */
  protected async post(result: FullResult, options: () => SlackOptions, dir: string): Promise<void> {
    if (isListOrUi()) return;
    try {
      const outputDir = this.#config?.projects[0]?.outputDir ?? path.join(dir, 'test-results');
      await notify(this.report(result), options(), { dir, outputDir });
    } catch (error) {
      warn(`could not post to Slack: ${messageOf(error)}`);
    }
  }
}
