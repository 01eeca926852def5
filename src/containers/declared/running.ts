import { defineNote } from '../../contract/notes.js';
import type { Inspection } from '../engine/inspect.js';
import { LABEL } from '../labels.js';
import type { Declaration, Declarations } from './declaration.js';
import { type Address, exportsOf, portKeysOf } from './exports.js';

/** A declared container that is running. */
export interface Running extends Address {
  id: string;
  /** Its name on the engine. */
  name: string;
  labels: Record<string, string>;
  networks: string[];
}

/** By their keys in the config. */
export type AllRunning = Record<string, Running>;

export const runningNote = defineNote<AllRunning>('containers');

export function describeRunning(declaration: Declaration, { Id, Name, Config, NetworkSettings }: Inspection): Running {
  const published = (key: string): number => Number(NetworkSettings.Ports?.[key]?.[0]?.HostPort);
  return {
    id: Id,
    name: Name,
    host: Config.Labels[LABEL.host] ?? '',
    ports: Object.fromEntries(portKeysOf(declaration).map((key) => [key, published(key)])),
    labels: Config.Labels,
    networks: Object.keys(NetworkSettings.Networks),
  };
}

export function variablesOf(declarations: Declarations, running: AllRunning): Record<string, string> {
  return Object.assign({}, ...Object.entries(running).map(([name, at]) => exportsOf(declarations[name] ?? {}, at)));
}
