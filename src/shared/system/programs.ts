import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, constants } from 'node:fs';
import path from 'node:path';
import { whenAborted } from '../abortable.js';
import { attempt } from '../attempt.js';
import { isFile } from './files.js';

const IS_WINDOWS = process.platform === 'win32';
/** Runs its arguments, and kills their process group once the pipe on descriptor 3 closes. */
const TETHER = '(read -r _ <&3; kill -s KILL 0) >/dev/null 2>&1 & exec "$@" 3<&-';

export interface ProgramOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  signal?: AbortSignal;
}

export interface Ended {
  ok: boolean;
  stdout: string;
  /** stdout and stderr, as they came. */
  output: string;
}

/** Each program of this name on PATH, in its order. */
export function programsOnPath(name: string): string[] {
  const dirs = new Set((process.env.PATH ?? '').split(path.delimiter).filter(Boolean));
  return [...dirs]
    .map((dir) => path.resolve(dir, IS_WINDOWS ? `${name}.exe` : name))
    .filter((file) => isFile(file) && attempt(() => accessSync(file, constants.X_OK) ?? true));
}

/**
 * Runs a program to its end. It and its children end when the signal aborts, and when this process dies, even by
 * `kill -9`. On Windows the program alone ends.
 */
export async function runProgram(
  words: readonly string[],
  { signal, ...options }: ProgramOptions = {},
): Promise<Ended> {
  signal?.throwIfAborted();
  const [program = '', ...args] = IS_WINDOWS ? words : ['/bin/sh', '-c', TETHER, 'sh', ...words];
  const child = spawn(program, args, {
    ...options,
    stdio: ['ignore', 'pipe', 'pipe', IS_WINDOWS ? 'ignore' : 'pipe'],
    detached: !IS_WINDOWS,
    windowsHide: true,
  });
  const cut = (): unknown => child.stdio[3]?.destroy() ?? child.kill();
  let [stdout, output] = ['', ''];
  child.stdout?.setEncoding('utf8').on('data', (text) => {
    stdout += text;
    output += text;
  });
  child.stderr?.setEncoding('utf8').on('data', (text) => {
    output += text;
  });
  const untie = signal && whenAborted(signal, cut);
  const [code] = await once(child.on('exit', cut), 'close').finally(untie);
  signal?.throwIfAborted();
  return { ok: code === 0, stdout, output };
}
