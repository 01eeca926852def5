import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { attempt } from '../shared/attempt.js';
import { isHeld, withLock } from '../shared/system/lock.js';

/** Runs `work` while no other process of this user runs work of the same key. */
export function exclusively<T>(key: string, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  const name = createHash('sha256').update(`${process.getuid?.()} ${key}`).digest('hex').slice(0, 24);
  return withLock(path.join(tmpdir(), `pwlabs-${name}.lock`), work, signal);
}

/** Removes the locks whose holders have died. */
export function removeDeadLocks(): void {
  const locks = attempt(() => readdirSync(tmpdir()))?.filter((name) => /^pwlabs-\w{24}\.lock$/.test(name));
  for (const name of locks ?? []) attempt(() => isHeld(path.join(tmpdir(), name)));
}
