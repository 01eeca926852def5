// A process of its own, which removes an owner's files, containers, networks and volumes once that owner has died. It does
// Ryuk's job without an image to pull. Its stdin is a pipe from the owner: a word dismisses it, and the end means death.
import { setTimeout as sleep } from 'node:timers/promises';
import { remove } from '../shared/system/files.js';
import { isAlive } from '../shared/system/processes.js';
import type { Engine } from './engine/client.js';
import { listLabelled, removeAll } from './engine/resources.js';
import { LABEL, ownersFile } from './labels.js';
import { removeDeadLocks } from './lock.js';

export interface Watch {
  /** Files and folders, which are removed at once, whatever the state of the engine. */
  files: string[];
  resources?: { engine: Engine; owner: string };
  runPid?: number | undefined;
}

const POLL_MS = 500;
/** What the owner asked for just before it died can appear later, so one empty list is not the end. */
const QUIET_POLLS = 6;
const GIVE_UP_MS = 60_000;

void watch(JSON.parse(process.argv[2] ?? ''));

async function watch({ files, resources, runPid }: Watch): Promise<void> {
  let isOwnerDead = false;
  process.on('SIGTERM', () => {});
  process.stdin
    .on('data', () => process.exit())
    .on('error', () => {})
    .on('close', () => {
      isOwnerDead = true;
      setTimeout(() => process.exit(1), GIVE_UP_MS).unref();
      for (const file of files) remove(file);
    });

  for (let quiet = 0; quiet < QUIET_POLLS; await sleep(POLL_MS)) {
    if (!isOwnerDead && (runPid === undefined || isAlive(runPid))) continue;
    const isClean = !resources || (await sweep(resources.engine, resources.owner));
    quiet = isClean && isOwnerDead ? quiet + 1 : 0;
    removeDeadLocks();
  }
  // Only now, since this file tells other runs that the containers are not to be kept.
  if (resources) remove(ownersFile(resources.owner, 'unfinished'));
}

/** Gives whether nothing was left. */
async function sweep(engine: Engine, owner: string): Promise<boolean> {
  try {
    const resources = await listLabelled(engine, LABEL.owner, owner);
    await removeAll(engine, resources);
    return resources.length === 0;
  } catch {
    return false;
  }
}
