// The points at which a Playwright process asks the engine whether it may go on. It connects, names the point, and
// continues once the engine closes the connection. So it also continues if pwlabs' process dies.

import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import type { BatchFacts } from '../../contract/run.js';
import type { Judgement } from '../../contract/verdicts.js';
import { parseJson } from '../../shared/values.js';

const LOOPBACK = '127.0.0.1';

/** Each is named for what comes after it, and they come in this order. */
const CHECKPOINTS = ['teardown-project', 'global-teardown', 'reports'] as const;

export type Checkpoint = (typeof CHECKPOINTS)[number];

/** The engine's answer at `reports`. */
export interface Answer {
  judgement: Judgement;
  /** How long the run's teardown waited for other batches. */
  waitedMs: number;
}

export type Resume = (answer?: Answer) => void;

/** Whether this Playwright has reached a checkpoint, so that only its teardown and reports are left. */
export const progress = { isPastTests: false };

/** In Playwright's processes: waits until the engine lets this process pass a checkpoint. */
export async function waitAt(checkpoint: Checkpoint, { dir, enginePort }: BatchFacts): Promise<Answer | undefined> {
  if (enginePort === undefined) return undefined;
  progress.isPastTests = true;
  const socket = connect(enginePort, LOOPBACK);
  socket.write(`${requestFor(checkpoint, dir)}\n`);
  return parseJson<Answer>(await text(socket).catch(() => ''));
}

/** In pwlabs' process: listens for the checkpoints of the batch that has this folder. */
export async function serveCheckpoints(
  dir: string,
  onReached: (checkpoint: Checkpoint, resume: Resume) => void,
): Promise<{ port: number; close(): void }> {
  const server = createServer((socket) => {
    createInterface({ input: socket.unref() })
      .on('error', () => {})
      .once('line', (line) => {
        const checkpoint = CHECKPOINTS.find((each) => line === requestFor(each, dir));
        if (checkpoint) onReached(checkpoint, (answer) => socket.end(JSON.stringify(answer ?? null)));
        else socket.destroy();
      });
    socket.on('error', () => {});
  });
  await once(server.listen(0, LOOPBACK), 'listening');
  return { port: (server.address() as AddressInfo).port, close: () => void server.close() };
}

/** The folder's name is random, which keeps any other client of the port from being taken for the batch. */
function requestFor(checkpoint: Checkpoint, dir: string): string {
  return JSON.stringify([checkpoint, dir]);
}
