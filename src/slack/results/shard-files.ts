// What a shard knows and its blob report cannot hold. It lies beside the blob, and so travels to `slack send` with it.
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { BurnInOutcome } from '../../contract/notes.js';
import { blobFolder } from '../../playwright/reporting/blob-folder.js';
import { PwlabsError } from '../../shared/errors.js';
import { filesUnder, writeFileAtomic } from '../../shared/system/files.js';
import { displayPath } from '../../shared/system/paths.js';
import { compareText } from '../../shared/text.js';
import { parseJson } from '../../shared/values.js';
import type { SlackRunResult } from '../types.js';

const VERSION = 1;
const NAME = /^pwlabs-shard-.+\.json$/;

export interface ShardFile {
  shard: string;
  /** Why it failed outside its tests, as for a container or a login. */
  cause?: string | undefined;
  burnIn?: Partial<BurnInOutcome> | undefined;
}

export function writeShardFile(configDir: string, env: NodeJS.ProcessEnv, content: ShardFile): void {
  const folder = blobFolder(configDir, env);
  if (!standsAlone(content) && !(content.burnIn && existsSync(folder))) return;
  const name = `pwlabs-shard-${content.shard.replace(/\D+/g, '-of-')}.json`;
  writeFileAtomic(path.join(folder, name), JSON.stringify({ version: VERSION, ...content }));
}

/** Whether a file is worth a message with no blob report: its shard failed early, or its burn-in selected nothing. */
export function standsAlone({ cause, burnIn }: ShardFile): boolean {
  return Boolean(cause) || burnIn?.funnel?.selected === 0;
}

export function readShardFiles(folder: string): ShardFile[] {
  const files = filesUnder(folder).filter((file) => NAME.test(path.basename(file)));
  return files.sort(compareText).map((file) => {
    const content = parseJson<ShardFile & { version: number }>(readFileSync(file, 'utf8'));
    if (content?.version === VERSION && typeof content.shard === 'string') return content;
    throw new PwlabsError(`${displayPath(file)} is damaged, or was written by a newer pwlabs.`, {
      cure: 'Run the shards and `pwlabs slack send` with the same version.',
    });
  });
}

/** The merged result with what the shards' files add. `missing` are the shards that left no blob report. */
export function withShardFiles(
  result: SlackRunResult,
  files: readonly ShardFile[],
  missing: readonly string[] = [],
): SlackRunResult {
  const silent = missing.filter((shard) => !files.some((file) => file.shard === shard && file.cause));
  const causes = [...new Set(files.flatMap(({ cause }) => cause ?? []))].map((cause) => {
    const shards = files.filter((file) => file.cause === cause).map(({ shard }) => shard);
    return `Shard ${shards.join(', ')}: ${cause}`;
  });
  if (silent.length > 0) causes.push(`No report came from shard ${silent.join(', ')}.`);

  const burnIns = files.flatMap(({ burnIn }) => burnIn ?? []);
  const tests = joinVerdicts(burnIns);
  // A blob report is written before a burn-in has held the run to its plan, or provoked its tests.
  const failedLater =
    result.status === 'passed' && tests.some((test) => test.verdict === 'not-run' || test.failsAsFragile);
  const funnel = burnIns.find((burnIn) => burnIn.funnel)?.funnel;
  return {
    ...result,
    ...(failedLater && { status: 'failed' }),
    ...(causes.length > 0 && { status: 'failed', errors: [...causes, ...(result.errors ?? [])] }),
    ...(burnIns.length > 0 && { burnIn: { funnel, tests } }),
  };
}

/**
 * A burn-in shares out whole specs, but a setup project's run in every shard. Such a test counts once, at its worst.
 */
function joinVerdicts(burnIns: readonly Partial<BurnInOutcome>[]): BurnInOutcome['tests'] {
  const worst = new Map<string, BurnInOutcome['tests'][number]>();
  for (const { tests = [] } of burnIns) {
    // Two describe blocks may hold the same title, so a test is known by its place in its spec.
    const seen = new Map<string, number>();
    for (const test of tests) {
      const spec = JSON.stringify([test.project, test.file]);
      seen.set(spec, (seen.get(spec) ?? 0) + 1);
      const key = `${spec}${seen.get(spec)}`;
      if (test.failures >= (worst.get(key)?.failures ?? 0)) worst.set(key, test);
    }
  }
  return [...worst.values()];
}
