import type { FullConfig } from '@playwright/test/reporter';
import type { RunInfo } from '../../contract/run.js';

// Playwright's metadata is all that reaches a merge from the shards' configs. The merge joins their keys.
const SHARD_KEY = /^pwlabs\.shard\.(\d+)\/(\d+)$/;
const BUSY_KEY = /^pwlabs\.busyShards\.(\d+)$/;
const BURN_IN_KEY = 'pwlabs.burnIn';

type Metadata = FullConfig['metadata'];

/** What a shard's blob report has to say of itself. A burn-in's shard with nothing selected rightly leaves none. */
export function shardMetadata(shard: string, run: RunInfo | undefined): Metadata {
  const burnIn = run?.command === 'burn-in' && { [BURN_IN_KEY]: true, [`pwlabs.busyShards.${run.busyShards}`]: true };
  return { [`pwlabs.shard.${shard}`]: true, ...burnIn };
}

export function wasBurnIn(merged: Metadata): boolean {
  return BURN_IN_KEY in merged;
}

/** The shards that left no report. Without them the others would pass for the whole run. */
export function missingShards(merged: Metadata): string[] {
  const totals = new Set(Object.keys(merged).flatMap((key) => SHARD_KEY.exec(key)?.[2] ?? []));
  const busy = Math.max(0, ...Object.keys(merged).map((key) => Number(BUSY_KEY.exec(key)?.[1] ?? 0)));
  return [...totals]
    .flatMap((total) =>
      Array.from({ length: Math.min(Number(total), busy || Infinity) }, (_, index) => `${index + 1}/${total}`),
    )
    .filter((shard) => !(`pwlabs.shard.${shard}` in merged));
}
