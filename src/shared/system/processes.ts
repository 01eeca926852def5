import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { attempt } from '../attempt.js';
import { codeOf } from '../errors.js';
import { contentOf } from './files.js';

/** Whether a process of this machine is still running. One that has ended but was not yet collected is not. */
export function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
  return statusOf(pid)?.state !== 'Z';
}

/** A negative `pid` stands for a process group. A process that has already ended is no error. */
export function sendSignal(pid: number, signal: NodeJS.Signals): void {
  attempt(() => process.kill(pid, signal));
}

/** This process's parent, and each process above that. On Windows, the parent alone. */
export function ancestors(): number[] {
  const table = process.platform === 'linux' ? undefined : processTable();
  const from = (pid = 0): number[] =>
    pid > 1 ? [pid, ...from((table ? table.find((row) => row.pid === pid) : statusOf(pid))?.parent)] : [];
  return from(process.ppid);
}

/** None on Windows. */
export function descendantsOf(root: number): number[] {
  const table = processTable();
  const below = (parent: number): number[] =>
    table.filter((row) => row.parent === parent).flatMap(({ pid }) => [pid, ...below(pid)]);
  return below(root);
}

function processTable(): { pid: number; parent: number | undefined }[] {
  if (process.platform === 'win32') return [];
  if (process.platform === 'linux') {
    const pids = readdirSync('/proc').map(Number).filter(Number.isInteger);
    return pids.map((pid) => ({ pid, parent: statusOf(pid)?.parent }));
  }
  const rows = execFileSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'utf8' });
  return [...rows.matchAll(/(\d+) +(\d+)/g)].map(([, pid, parent]) => ({ pid: Number(pid), parent: Number(parent) }));
}

/** Linux's view of a process; undefined on other systems, and once the process is gone. */
function statusOf(pid: number): { state: string; parent: number } | undefined {
  const stat = contentOf(`/proc/${pid}/stat`);
  if (stat === undefined) return undefined;
  const [state = '', parent] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return { state, parent: Number(parent) };
}
