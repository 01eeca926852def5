import { createHash } from 'node:crypto';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { lock } from 'proper-lockfile';
import { codeOf } from '../shared/errors.js';

/** Runs `work` while no other process of this user runs work of the same key. A dead holder's lock lapses. */
export async function exclusively<T>(key: string, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  const name = createHash('sha256').update(`${process.getuid?.()} ${key}`).digest('hex').slice(0, 24);
  const options = { realpath: false, stale: 10_000, update: 1000, onCompromised() {} };
  for (; ; await sleep(50, undefined, { signal })) {
    const unlock = await lock(path.join(tmpdir(), `pwlabs-${name}`), options).catch((error) => {
      if (codeOf(error) !== 'ELOCKED') throw error;
    });
    if (!unlock) continue;
    try {
      return await work();
    } finally {
      await unlock().catch(() => {});
    }
  }
}
