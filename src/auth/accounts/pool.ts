import { PwlabsError } from '../../shared/errors.js';
import { count } from '../../shared/text.js';

interface Parallelism {
  workers: number;
  shard: { current: number; total: number } | null;
}

/**
 * This shard's accounts, by `parallelIndex`, which a worker keeps when it is replaced. They are dealt out in turn,
 * so that shards stay apart even on machines with different numbers of workers.
 */
export function poolAccounts(pool: readonly string[], { workers, shard }: Parallelism): string[] {
  const { current = 1, total = 1 } = shard ?? burnInShard() ?? {};
  const needed = workers * total;
  if (pool.length >= needed) return pool.filter((_, index) => index % total === current - 1).slice(0, workers);
  const reason = `${count(workers, 'worker')}${total > 1 ? ` on each of ${total} shards` : ''}`;
  const affordable = Math.floor(pool.length / total);
  throw new PwlabsError(`auth.pool has ${count(pool.length, 'account')}, and needs ${needed} for ${reason}.`, {
    cure: `Add ${needed - pool.length} more${affordable > 0 ? `, or run with --workers=${affordable}` : ''}.`,
  });
}

/** Burn-in splits its specs itself, so Playwright does not know of that shard. */
function burnInShard(): Parallelism['shard'] {
  const [, current, total] = /^(\d+)\/(\d+)$/.exec(process.env.PW_SHARD ?? '') ?? [];
  return process.env.PW_BURN_IN && total ? { current: Number(current), total: Number(total) } : null;
}
