import { createHash } from 'node:crypto';
import type { FullConfig, TestError } from '@playwright/test/reporter';
import type { RunInfo } from '../../contract/run.js';
import { keepSecret, scrubber } from '../../contract/secrets.js';
import { distinctiveWordsIn } from '../../shared/secrets/collect.js';

// Playwright's metadata is all that reaches a merge from the shards' configs. The merge joins their keys.
const SHARD_KEY = /^pwlabs\.shard\.(\d+)\/(\d+)$/;
const BUSY_KEY = /^pwlabs\.busyShards\.(\d+)$/;
const BURN_IN_KEY = 'pwlabs.burnIn';
const SECRET_KEY = 'pwlabs.hidden.';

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

/** The merge has none of a shard's sessions. So the shard marks, by their digests, the words of its errors that are secret. */
export function secretMarks(errors: readonly TestError[]): Metadata {
  if (errors.length === 0) return {};
  const text = textOfAll(errors);
  const shown = new Set(distinctiveWordsIn(scrubber().text(text)));
  const hidden = distinctiveWordsIn(text).filter((word) => !shown.has(word));
  return Object.fromEntries(hidden.map((word) => [markOf(word), true]));
}

export function keepMarkedSecrets(errors: readonly TestError[], merged: Metadata): void {
  if (!Object.keys(merged).some((key) => key.startsWith(SECRET_KEY))) return;
  const words = [...new Set(distinctiveWordsIn(textOfAll(errors)))];
  keepSecret(words.filter((word) => markOf(word) in merged).map((value) => ({ value })));
}

function textOfAll(errors: readonly TestError[]): string {
  return errors.flatMap(({ message, value }) => [message, value]).join('\n');
}

function markOf(word: string): string {
  return SECRET_KEY + createHash('sha256').update(word).digest('hex').slice(0, 12);
}
