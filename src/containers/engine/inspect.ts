import { setTimeout as sleep } from 'node:timers/promises';
import { ask, type Engine, unlessMissing } from './client.js';

/** The parts that pwlabs reads of what the engine knows about a container. */
export interface Inspection {
  Id: string;
  Name: string;
  /** The id of its image. */
  Image: string;
  RestartCount: number;
  State: {
    StartedAt: string;
    Status: string;
    ExitCode: number;
    OOMKilled: boolean;
    Health?: { Status: string; Log: { Output: string }[] | null };
  };
  HostConfig: { PortBindings: object | null };
  Config: { Image: string; User: string; Env: string[] | null; Labels: Record<string, string> };
  NetworkSettings: { Ports: Record<string, { HostPort: string }[] | null> | null; Networks: Record<string, unknown> };
}

export interface Image {
  Id: string;
  Os: string;
  Architecture: string;
  Variant?: string;
}

/** Undefined once the container has been removed. */
export function inspectContainer(engine: Engine, id: string): Promise<Inspection | undefined> {
  return ask<Inspection>(engine, `GET /containers/${id}/json`).catch(unlessMissing);
}

export function inspectImage(engine: Engine, name: string): Promise<Image | undefined> {
  return ask<Image>(engine, `GET /images/${encodeURI(name)}/json`).catch(unlessMissing);
}

/**
 * Resolves once a container has run and exited for good. The engine's wait also ends for one that is not started yet.
 */
export async function whenExited(engine: Engine, id: string, signal: AbortSignal): Promise<void> {
  for (; ; await sleep(100, undefined, { signal })) {
    await ask(engine, `POST /containers/${id}/wait`, { signal });
    const status = (await inspectContainer(engine, id))?.State.Status;
    if (!/^(created|running|restarting)$/.test(status ?? '')) return;
  }
}

/** Whether a container has done its work, as a migration does. */
export function isDone({ State }: Inspection): boolean {
  return State.Status === 'exited' && State.ExitCode === 0;
}

/** A server that is stopped exits 0 too, and is told by its ports. */
export function isOneOff(container: Inspection): boolean {
  return isDone(container) && Object.keys(container.HostConfig.PortBindings ?? {}).length === 0;
}
