// A lock is a folder that holds one file, named after its owner. It is taken by renaming a folder into place, and
// broken by deleting that one name, so two waiters cannot both break it and each think it theirs. Libraries that go
// by a timestamp alone make the next run wait out a killed holder, and take the lock from a live one that is busy.

import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, renameSync, rmdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { attempt } from '../attempt.js';
import { codeOf } from '../errors.js';
import { remove } from './files.js';
import { isAlive } from './processes.js';

const POLL_MS = 25;
const HEARTBEAT_MS = 2000;
/** How long a holder may be silent: one on another host, and one whose process id is alive but may be another's now. */
const SILENCE_MS = { elsewhere: 15_000, here: 120_000 };
/** What a rename onto a folder that is in use gives; the last on Windows. */
const TAKEN = ['ENOTEMPTY', 'EEXIST', 'EPERM'];

/** Runs `work` while no other call, in any process, holds the lock at this path. `signal` ends the wait. */
export async function withLock<T>(lock: string, work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
  const owner = `${hostId()}.${process.pid}.${randomUUID()}`;
  while (isHeld(lock) || !take(lock, owner)) await sleep(POLL_MS, undefined, { signal });
  const file = path.join(lock, owner);
  const heartbeat = setInterval(() => attempt(() => utimesSync(file, new Date(), new Date())), HEARTBEAT_MS).unref();
  try {
    return await work();
  } finally {
    clearInterval(heartbeat);
    remove(file);
    attempt(() => rmdirSync(lock));
  }
}

/** Breaks the lock if its holder is gone. */
export function isHeld(lock: string): boolean {
  const owners = attempt(() => readdirSync(lock)) ?? [];
  const gone = owners.filter((owner) => isGone(path.join(lock, owner)));
  for (const owner of gone) remove(path.join(lock, owner));
  if (gone.length < owners.length) return true;
  attempt(() => rmdirSync(lock));
  return false;
}

function isGone(ownerFile: string): boolean {
  const [host, pid] = path.basename(ownerFile).split('.');
  const silence = Date.now() - (attempt(() => statSync(ownerFile).mtimeMs) ?? 0);
  return host === hostId() ? !isAlive(Number(pid)) || silence > SILENCE_MS.here : silence > SILENCE_MS.elsewhere;
}

function take(lock: string, owner: string): boolean {
  const draft = `${lock}.${owner}`;
  mkdirSync(draft, { recursive: true, mode: 0o700 });
  try {
    writeFileSync(path.join(draft, owner), '', { mode: 0o600 });
    renameSync(draft, lock);
    return true;
  } catch (error) {
    remove(draft);
    if (TAKEN.includes(codeOf(error) ?? '')) return false;
    throw error;
  }
}

function hostId(): string {
  return createHash('sha256').update(hostname()).digest('hex').slice(0, 8);
}
