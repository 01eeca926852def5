// The labels are all that pwlabs stores about its containers and networks.
import { existsSync, readlinkSync, realpathSync } from 'node:fs';
import { hostname } from 'node:os';
import { isAlive } from '../shared/processes.js';
import type { Resource } from './engine/resources.js';

export const LABEL = {
  /** The version of these labels. What has another is left alone. */
  format: 'pwlabs.format',
  /** The project's folder. */
  project: 'pwlabs.project',
  /** A random id of whoever must remove it, with that process and where it runs. */
  owner: 'pwlabs.owner',
  pid: 'pwlabs.pid',
  machine: 'pwlabs.machine',
  /** `up` or `reuse`: it is meant to outlive its owner. */
  keep: 'pwlabs.keep',
  /** `autoRemove: false`: its owner only stops it. */
  leave: 'pwlabs.leave',
  /** A random id of one attempt to start a container. */
  start: 'pwlabs.start',
  /** A declared container's key in the config, a hash of its declaration, and where its ports are reached. */
  name: 'pwlabs.name',
  declaration: 'pwlabs.declaration',
  host: 'pwlabs.host',
} as const;

export const FORMAT = '1';

const DAY_MS = 24 * 60 * 60 * 1000;

export function projectLabels(dir: string): Record<string, string> {
  return { [LABEL.format]: FORMAT, [LABEL.project]: projectId(dir) };
}

export function projectId(dir: string): string {
  return realpathSync.native(dir);
}

/** Names the space in which a pid has meaning. Containers can share a host name and not their processes. */
export function thisMachine(): string {
  return existsSync('/proc/self/ns/pid') ? `${hostname()} ${readlinkSync('/proc/self/ns/pid')}` : hostname();
}

/** Whether a resource was left by a run that is over. */
export function isOrphan({ labels, createdAt }: Resource, project: string): boolean {
  if (labels[LABEL.format] !== FORMAT || labels[LABEL.keep] || !labels[LABEL.owner]) return false;
  if (labels[LABEL.machine] === thisMachine()) return !isAlive(Number(labels[LABEL.pid]));
  // A process on another machine cannot be asked.
  return labels[LABEL.project] === project && Date.now() - createdAt > DAY_MS;
}
