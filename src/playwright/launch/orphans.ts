// Playwright starts each web server in a process group of its own, and stops it on exit. If Playwright is killed, the
// servers can no longer be found through it. So its main process keeps a list of its children, in its batch's folder.

import type { ChildProcess } from 'node:child_process';
import { subscribe } from 'node:diagnostics_channel';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { attempt } from '../../shared/attempt.js';
import { contentOf } from '../../shared/system/files.js';
import { packagePath } from '../../shared/system/paths.js';
import { descendantsOf, isAlive, sendSignal } from '../../shared/system/processes.js';

/** How long an orphan has to stop by itself, which a server such as `docker compose up` needs. */
const GRACE_MS = 2000;
const CHECK_MS = 25;

/** In Playwright's main process. */
export function listChildren(dir: string): void {
  const children = new Set<number>();
  const save = (): void => attempt(() => writeFileSync(listIn(dir), [...children].join(' ')));
  subscribe('child_process', (message) => {
    const { process: child } = message as { process: ChildProcess };
    child.once('spawn', () => {
      const { pid, spawnargs } = child;
      // The containers' watchdog has to outlive its owner.
      if (pid === undefined || spawnargs.includes(packagePath('dist/containers/watchdog.js'))) return;
      children.add(pid);
      save();
      child.once('close', () => children.delete(pid) && save());
    });
  });
  // After an orderly exit, what still runs is what plain Playwright would leave running too.
  process.on('exit', () => {
    children.clear();
    save();
  });
}

/** In pwlabs' process, once Playwright has gone: ends the children that it had no chance to end, and theirs. */
export async function endOrphans(dir: string): Promise<void> {
  const children = (contentOf(listIn(dir)) ?? '').split(' ').map(Number).filter(Boolean);
  const family = children.flatMap((pid) => [pid, ...descendantsOf(pid)]);
  const signalAll = (signal: NodeJS.Signals): void => {
    for (const target of [...children.map((pid) => -pid), ...family.filter(isAlive)]) sendSignal(target, signal);
  };
  signalAll('SIGTERM');
  for (let waited = 0; waited < GRACE_MS && family.some(isAlive); waited += CHECK_MS) await sleep(CHECK_MS);
  signalAll('SIGKILL');
}

function listIn(dir: string): string {
  return path.join(dir, 'children');
}
