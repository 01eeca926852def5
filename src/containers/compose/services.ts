// What the engine says of a stack's containers.
import { formatDuration } from '../../shared/text.js';
import type { Engine } from '../engine/client.js';
import { type Inspection, inspectContainer, isDone, isOneOff } from '../engine/inspect.js';
import type { Resource } from '../engine/resources.js';
import { LABEL } from '../labels.js';
import { containerFailure } from '../start/failures.js';
import type { Stack } from './stack.js';

const DEFAULT_TIMEOUT_MS = 120_000;
/** How long a service that has restarted must run, since one in a loop of crashes is running now and then too. */
const STEADY_MS = 3000;

export async function servicesAmong(engine: Engine, resources: readonly Resource[]): Promise<Inspection[]> {
  const containers = resources.filter(({ kind, labels }) => kind === 'container' && labels[LABEL.stack]);
  return (await Promise.all(containers.map(({ id }) => inspectContainer(engine, id)))).flatMap((found) => found ?? []);
}

/** Whether a kept stack still serves. */
export function isStillUp(containers: readonly Inspection[]): boolean {
  const isRunning = ({ State }: Inspection): boolean => State.Status === 'running';
  return containers.some(isRunning) && containers.every((one) => isRunning(one) || isOneOff(one));
}

export function isReady(container: Inspection): boolean {
  return lackOf(container) === undefined;
}

export function longestWait({ declarations, options }: Stack): number {
  const own = Object.values(declarations).map(({ startupTimeout = 0 }) => startupTimeout);
  return Math.max(options.startupTimeout ?? DEFAULT_TIMEOUT_MS, ...own);
}

/** Throws for a service that has failed, or has had its time after `elapsed` milliseconds. */
export async function checkHealth(
  engine: Engine,
  { declarations, options }: Stack,
  containers: readonly Inspection[],
  elapsed: number,
): Promise<void> {
  // One that was never started is waiting for another, whose fault that is.
  for (const container of containers.filter((one) => !isReady(one) && one.State.Status !== 'created')) {
    const { Id, State, Config } = container;
    const key = Config.Labels[LABEL.name] ?? '';
    const own = declarations[key]?.startupTimeout;
    const limit = own ?? options.startupTimeout ?? DEFAULT_TIMEOUT_MS;
    const hasFailed = State.Status === 'exited' || State.Health?.Status === 'unhealthy';
    if (!hasFailed && elapsed < limit) continue;
    throw await containerFailure(engine, Id, {
      subject: `service "${Config.Labels[LABEL.service]}"`,
      what: `was not ready${hasFailed ? '' : ` after ${formatDuration(limit)}`}: ${lackOf(container)}.`,
      cure: `Check it in the Compose file${hasFailed ? '' : `, or raise ${own ? `containers.${key}` : 'compose'}.startupTimeout`}.`,
    });
  }
}

function lackOf(container: Inspection): string | undefined {
  const { Status, Health, StartedAt } = container.State;
  if (isDone(container)) return undefined;
  if (Status === 'restarting' || (container.RestartCount > 0 && Date.now() - Date.parse(StartedAt) < STEADY_MS)) {
    return 'it kept restarting';
  }
  if (Status !== 'running') return `it was ${Status}`;
  if (!Health || Health.Status === 'healthy') return undefined;
  const said = Health.Log?.at(-1)?.Output.trim().split('\n').at(-1)?.slice(0, 200);
  return `its health was "${Health.Status}"${said ? ` (${said})` : ''}`;
}
