import { spawn } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import path from 'node:path';
import { packagePath } from '../shared/system/paths.js';
import { type Engine, tell, unlessMissing } from './engine/client.js';
import { listLabelled, removeAll } from './engine/resources.js';
import { LABEL, ownersFile, projectLabels, thisMachine } from './labels.js';
import type { Watch } from './watchdog.js';

/**
 * Answers for the containers, networks and volumes that carry its labels: should this process die, they are removed.
 */
export interface Owner {
  labels: Record<string, string>;
  /** Removes them now. */
  dispose(): Promise<void>;
  /** Lets them live on. */
  release(): Promise<void>;
}

interface Options {
  /** Another process whose death also ends the resources: in a worker, that of the run. */
  runPid?: number;
  /** They are meant to be released, and to be kept for this reason. */
  keep?: 'up' | 'reuse';
}

export function createOwner(engine: Engine, projectDir: string, { runPid, keep }: Options = {}): Owner {
  const id = crypto.randomUUID();
  const dismiss = startWatchdog({ files: [ownersFile(id, 'override')], resources: { engine, owner: id }, runPid });
  if (keep) writeFileSync(ownersFile(id, 'unfinished'), '');
  const release = async (): Promise<void> => {
    await dismiss();
    rmSync(ownersFile(id, 'unfinished'), { force: true });
  };
  return {
    labels: {
      ...projectLabels(projectDir),
      [LABEL.owner]: id,
      [LABEL.pid]: String(process.pid),
      [LABEL.machine]: thisMachine(),
      ...(keep && { [LABEL.keep]: keep }),
    },
    release,
    async dispose() {
      const owned = await listLabelled(engine, LABEL.owner, id);
      const left = owned.filter(({ labels }) => labels[LABEL.leave]);
      await Promise.all(
        left.map(({ id }) => tell(engine, `POST /containers/${id}/stop`, { query: { t: 0 } }).catch(unlessMissing)),
      );
      await removeAll(
        engine,
        owned.filter((resource) => !left.includes(resource)),
      );
      // Not reached after a failure, so that the watchdog tries again once this process has gone.
      await release();
    },
  };
}

/** The watchdog holds one end of a pipe, which closes however this process ends. Returns the function that dismisses it. */
export function startWatchdog(watch: Watch): () => Promise<void> {
  const args = [packagePath('dist/containers/watchdog.js'), JSON.stringify(watch)];
  const options = {
    detached: true,
    windowsHide: true,
    cwd: path.parse(process.execPath).root,
    env: { ...process.env, NODE_OPTIONS: undefined },
  };
  // Through a shell that exits at once, it is nobody's descendant, and survives a kill of the whole process tree.
  const child =
    process.platform === 'win32'
      ? spawn(process.execPath, args, { ...options, stdio: ['pipe', 'ignore', 'ignore'] })
      : spawn('/bin/sh', ['-c', '"$0" "$@" <&3 &', process.execPath, ...args], {
          ...options,
          stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
        });
  const pipe = (child.stdin ?? child.stdio[3]) as Socket;
  const closed = new Promise<void>((resolve) => pipe.on('close', resolve).on('error', () => {}));
  child.unref();
  pipe.unref();
  return () => {
    if (pipe.writable) pipe.ref().end('dismissed');
    return closed;
  };
}
