import { PwlabsError } from '../shared/errors.js';
import { count } from '../shared/text.js';

export interface Parallelism {
  workers: number;
  shard: { current: number; total: number } | null;
}

/**
 * This shard's accounts, by `parallelIndex`, which a worker keeps when it is replaced. They are dealt out in turn,
 * so that shards stay apart even on machines with different numbers of workers.
 */
export function poolAccounts(pool: readonly string[], { workers, shard }: Parallelism): string[] {
  const { current = 1, total = 1 } = shard ?? {};
  const needed = workers * total;
  if (pool.length >= needed) return pool.filter((_, index) => index % total === current - 1).slice(0, workers);
  const reason = `${count(workers, 'worker')}${total > 1 ? ` on each of ${total} shards` : ''}`;
  const affordable = Math.floor(pool.length / total);
  throw new PwlabsError(`auth.pool has ${count(pool.length, 'account')}, and needs ${needed} for ${reason}.`, {
    cure: `Add ${needed - pool.length} more${affordable > 0 ? `, or run with --workers=${affordable}` : ''}.`,
  });
}
