import { existsSync, readlinkSync, realpathSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import path from 'node:path';
import { isAlive } from '../shared/system/processes.js';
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
  /** On all of a Compose stack: a hash of what it was started from. */
  stack: 'pwlabs.stack',
  /** Compose's own. */
  service: 'com.docker.compose.service',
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

/**
 * An owner's temporary file. `unfinished` exists while it is starting what it means to keep: labels cannot say so, as
 * they cannot change. `override` is what it adds to the Compose files.
 */
export function ownersFile(owner: string, kind: 'unfinished' | 'override'): string {
  return path.join(tmpdir(), `pwlabs-${owner}.${kind}`);
}

/** Whether a resource is meant to outlive its owner, who saw it get ready. */
export function isKept({ labels }: Resource): boolean {
  return Boolean(labels[LABEL.keep]) && !existsSync(ownersFile(labels[LABEL.owner] ?? '', 'unfinished'));
}

/** Whether a resource was left by a run that is over. */
export function isOrphan(resource: Resource, project: string): boolean {
  const { labels, createdAt } = resource;
  if (labels[LABEL.format] !== FORMAT || isKept(resource) || !labels[LABEL.owner]) return false;
  if (labels[LABEL.machine] === thisMachine()) return !isAlive(Number(labels[LABEL.pid]));
  // A process on another machine cannot be asked.
  return labels[LABEL.project] === project && Date.now() - createdAt > DAY_MS;
}
