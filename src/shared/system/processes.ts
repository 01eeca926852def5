import { readFileSync } from 'node:fs';
import { codeOf } from '../errors.js';

/** Whether a process of this machine is still running. One that has ended but was not yet collected is not. */
export function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
  return statusOf(pid)?.state !== 'Z';
}

/** Linux's view of a process; undefined on other systems, and once the process is gone. */
export function statusOf(pid: number): { state: string; parent: number } | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const [state = '', parent] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return { state, parent: Number(parent) };
  } catch {
    return undefined;
  }
}
