import { createHash } from 'node:crypto';
import { partition } from '../../shared/partition.js';
import { compareText } from '../../shared/text.js';

export interface Plan<Test> {
  shards: { tests: Test[]; ms: number }[];
  /** Equal on two machines exactly when they have made the same plan. */
  fingerprint: string;
}

/** Shares out groups of tests so that the shards take equal time. The order of the groups does not matter. */
export function planShards<Test extends { id: string }>(
  groups: readonly (readonly Test[])[],
  total: number,
  durationOf: (test: Test) => number,
): Plan<Test> {
  const timeOf = (tests: readonly Test[]): number => tests.reduce((sum, test) => sum + durationOf(test), 0);
  const ordered = groups.toSorted((a, b) => compareText(a[0]?.id ?? '', b[0]?.id ?? ''));
  const shards = partition(ordered, total, timeOf).map((shard) => shard.flat());
  const ids = JSON.stringify(shards.map((tests) => tests.map(({ id }) => id).sort()));
  return {
    shards: shards.map((tests) => ({ tests, ms: timeOf(tests) })),
    fingerprint: createHash('sha256').update(ids).digest('hex').slice(0, 12),
  };
}

/** What a test that was never recorded is taken to cost. */
export function median(durations: Iterable<number>): number {
  const sorted = Float64Array.from(durations).sort();
  return ((sorted[(sorted.length - 1) >> 1] ?? 0) + (sorted[sorted.length >> 1] ?? 0)) / 2;
}
