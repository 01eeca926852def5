import { createHash } from 'node:crypto';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { withLock } from '../shared/system/lock.js';

/** Runs `work` while no other process of this user runs work of the same key. */
export function exclusively<T>(key: string, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  const name = createHash('sha256').update(`${process.getuid?.()} ${key}`).digest('hex').slice(0, 24);
  return withLock(path.join(tmpdir(), `pwlabs-${name}.lock`), work, signal);
}
