import { rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { pause } from '../../shared/abortable.js';
import { messageOf, PwlabsError } from '../../shared/errors.js';
import type { Ended } from '../../shared/system/programs.js';
import { formatDuration } from '../../shared/text.js';
import type { Setting } from '../declared/start-one.js';
import type { Inspection } from '../engine/inspect.js';
import { listLabelled } from '../engine/resources.js';
import { LABEL, ownersFile } from '../labels.js';
import { engineHost } from '../start/launch.js';
import { overrideFor } from './override.js';
import { composeFailure } from './program.js';
import { checkHealth, isReady, longestWait, servicesAmong } from './services.js';
import type { Stack } from './stack.js';

const POLL_MS = 150;
/** How long the engine may take to notice that a service has failed at once. */
const SETTLE_MS = 750;
/** How long the engine may take to finish creating what a killed Compose had asked for. */
const CREATION_GRACE_MS = 1000;

interface StackStart extends Setting {
  stack: Stack;
}

/** Starts a stack under a project name of its own. Gives its containers once each is healthy, running or done. */
export async function startStack(start: StackStart): Promise<Inspection[]> {
  const { engine, stack, network } = start;
  const owner = start.labels[LABEL.owner] ?? '';
  // It sorts after the declared containers' network, which is thus the first of a service's.
  const name = `pwlabs-stack-${owner.slice(-12)}`;
  const host = await engineHost(engine);
  const labels = { ...start.labels, [LABEL.stack]: stack.fingerprint, [LABEL.host]: host };
  const file = ownersFile(owner, 'override');
  const args = [`--file=${file}`, `--project-name=${name}`, 'up', '--detach', '--build', ...stack.wanted];

  writeFileSync(file, overrideFor(stack, { name, labels, network, host }), { flag: 'wx', mode: 0o600 });
  const over = new AbortController();
  let ended: Ended | undefined;
  const starting = stack.compose
    .run(args, over.signal)
    .catch((error): Ended => ({ ok: false, stdout: '', output: messageOf(error) }))
    .then((result) => {
      ended = result;
    });
  try {
    return await supervise(start, owner, () => ended);
  } finally {
    const wasCutShort = !ended;
    over.abort();
    await starting;
    if (wasCutShort) await sleep(CREATION_GRACE_MS);
    rmSync(file, { force: true });
  }
}

/** Watches the services while Compose starts them, and after: it may wait for ever on one, and never shows its log. */
async function supervise(start: StackStart, owner: string, ended: () => Ended | undefined): Promise<Inspection[]> {
  const { engine, stack, signal, onPhase } = start;
  let began: number | undefined;
  let settled = Number.POSITIVE_INFINITY;
  onPhase('creating');
  for (;;) {
    const result = ended();
    if (result) settled = Math.min(settled, performance.now() + SETTLE_MS);
    await pause(POLL_MS, signal);
    const hasSettled = performance.now() > settled;
    const containers = await servicesAmong(engine, await listLabelled(engine, LABEL.owner, owner));
    // Pulls and builds come before the first container, and have no time limit.
    if (began === undefined && containers.length > 0) {
      began = performance.now();
      onPhase('starting');
    }
    const elapsed = began === undefined ? 0 : performance.now() - began;
    await checkHealth(engine, stack, containers, elapsed);
    if (result && !result.ok) throw composeFailure('start its services', result);
    const areReady = result && containers.every(isReady);
    if (areReady && hasSettled) return containers;
    if (!areReady && elapsed > longestWait(stack)) {
      throw new PwlabsError(`Compose had not started every service after ${formatDuration(longestWait(stack))}.`, {
        cure: 'Check the conditions under depends_on, or raise compose.startupTimeout.',
      });
    }
  }
}
