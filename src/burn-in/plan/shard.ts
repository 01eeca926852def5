import { hashOf } from '../../selection/sample.js';
import type { SelectedSpec, Selection } from '../../selection/select.js';
import { partition } from '../../shared/partition.js';
import type { Shard } from '../settings.js';

export interface ShardPlan extends Shard {
  /** The spec files of this shard. */
  files: string[];
  /** The same in every shard that has the same selection and the same profile. */
  fingerprint: string;
}

/** Splits the selection by whole spec files, so that every run of a test is in one shard, and so in one verdict. */
export function planShard(specs: readonly SelectedSpec[], shard: Shard, weightOf: (spec: string) => number): ShardPlan {
  const groups = partition(specs, shard.total, ({ name }) => weightOf(name));
  const plan = groups.map((group) => JSON.stringify(group.map(({ name, tests }) => [name, tests])));
  const files = groups[shard.current - 1]?.map(({ name }) => name).sort() ?? [];
  return { ...shard, files, fingerprint: hashOf(plan).slice(0, 8) };
}

/** A selection, with this shard's part of it. */
export type ShardedSelection = Selection & { shard: ShardPlan | undefined };
