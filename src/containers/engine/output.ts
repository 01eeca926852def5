import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ExecResult } from 'testcontainers';
import { redact } from '../../contract/secrets.js';
import { secretsInVariables } from '../../shared/secrets/collect.js';
import { ask, type Engine, open } from './client.js';
import type { Inspection } from './inspect.js';

const FRAME_HEADER = 8;
const STDERR = 2;
const MAX_EXCERPT_BYTES = 64 * 1024;

interface LogOptions {
  /** Only this many lines, from the end. */
  tail?: number;
  /** Only what was written since this time, in milliseconds. */
  since?: number;
  signal?: AbortSignal;
}

export interface ExecOptions {
  env?: Record<string, string>;
  user?: string;
  workingDir?: string;
  signal?: AbortSignal;
}

/** What a container has written so far, to stdout and stderr. */
export async function readLog(
  engine: Engine,
  id: string,
  { tail, since = 0, signal }: LogOptions = {},
): Promise<string> {
  const query = { stdout: true, stderr: true, tail, since: (since / 1000).toFixed(3) };
  return textOf(framesIn(await buffer(await open(engine, `GET /containers/${id}/logs`, { query, signal }))));
}

/** The end of a log, fit to be shown: bounded, and without the secrets of the container's environment. */
export async function logExcerpt(engine: Engine, container: Inspection, options: LogOptions): Promise<string> {
  const bytes = Buffer.from(withoutSecrets(await readLog(engine, container.Id, options), container));
  return bytes.length > MAX_EXCERPT_BYTES ? `…${bytes.subarray(-MAX_EXCERPT_BYTES)}` : bytes.toString();
}

export function withoutSecrets(text: string, { Config }: Inspection): string {
  return redact(text, secretsInVariables(Object.fromEntries((Config.Env ?? []).map((entry) => entry.split(/=(.*)/s)))));
}

/** Runs a command in a container. Text is given to `sh -c`. */
export async function exec(
  engine: Engine,
  id: string,
  command: string | readonly string[],
  { env = {}, user, workingDir, signal }: ExecOptions = {},
): Promise<ExecResult> {
  const body = {
    Cmd: typeof command === 'string' ? ['/bin/sh', '-c', command] : command,
    Env: Object.entries(env).map(([key, value]) => `${key}=${value}`),
    User: user,
    WorkingDir: workingDir,
    AttachStdout: true,
    AttachStderr: true,
  };
  const { Id } = await ask<{ Id: string }>(engine, `POST /containers/${id}/exec`, { body, signal });
  const frames = framesIn(await buffer(await open(engine, `POST /exec/${Id}/start`, { body: {}, signal })));
  // The output can end a moment before the engine has the exit code.
  for (; ; await sleep(10)) {
    const state = await ask<{ Running: boolean; ExitCode: number | null }>(engine, `GET /exec/${Id}/json`, { signal });
    if (state.Running) continue;
    return {
      exitCode: state.ExitCode ?? -1,
      output: textOf(frames),
      stdout: textOf(frames.filter(({ stream }) => stream !== STDERR)),
      stderr: textOf(frames.filter(({ stream }) => stream === STDERR)),
    };
  }
}

interface Frame {
  stream: number;
  bytes: Buffer;
}

/** The engine interleaves stdout and stderr in frames, unless the container has a terminal. */
function framesIn(raw: Buffer): Frame[] {
  const frames: Frame[] = [];
  let at = 0;
  while (at + FRAME_HEADER <= raw.length && raw.readUInt32LE(at) <= STDERR) {
    const end = at + FRAME_HEADER + raw.readUInt32BE(at + 4);
    frames.push({ stream: raw.readUInt8(at), bytes: raw.subarray(at + FRAME_HEADER, end) });
    at = end;
  }
  return [...frames, { stream: 1, bytes: raw.subarray(at) }];
}

function textOf(frames: readonly Frame[]): string {
  return Buffer.concat(frames.map(({ bytes }) => bytes)).toString();
}
