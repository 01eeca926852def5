// Testcontainers' wait strategies cannot be cancelled: after a Ctrl-C their timers would hold the CLI for a minute.

import { get, type IncomingMessage } from 'node:http';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { deadline } from '../../shared/abortable.js';
import { codeOf, messageOf } from '../../shared/errors.js';
import type { Engine } from '../engine/client.js';
import { inspectContainer } from '../engine/inspect.js';
import { exec, readLog } from '../engine/output.js';
import type { Declaration } from './declaration.js';
import { portKey } from './exports.js';
import type { Running } from './running.js';

/** How long something that is about to end is given to do so. */
const SETTLE_MS = 250;
const HTTP_TIMEOUT_MS = 5000;

type WaitFor = NonNullable<Declaration['waitFor']>;

interface Target {
  engine: Engine;
  container: Running;
  /** When the engine started it. A restart ends the wait, since it may have other ports then. */
  startedAt: string;
  signal: AbortSignal;
}

/** Gives what is not so yet, or undefined once it holds. */
type Probe = (target: Target) => Promise<string | undefined>;

/** Waits until all of `waitFor` holds. Gives what did not hold when the container exited or the time ran out. */
export async function waitUntilReady(target: Target, waitFor: WaitFor, timeout: number): Promise<string | undefined> {
  const { engine, container } = target;
  const { signal, release } = deadline(timeout, () => undefined, target.signal);
  const isRunning = async (): Promise<boolean> => {
    const { Status, StartedAt } = (await inspectContainer(engine, container.id))?.State ?? {};
    return Status === 'running' && StartedAt === target.startedAt;
  };
  let lacking: string | undefined;
  try {
    for (const probe of probesFor(waitFor)) {
      lacking = 'its check never finished';
      for (let pause = 25; lacking; pause = Math.min(pause * 1.5, 500)) {
        lacking = await probe({ ...target, signal }).catch((error) => (signal.aborted ? lacking : messageOf(error)));
        if (!(await isRunning())) return 'it stopped running';
        if (lacking) await sleep(pause, undefined, { signal });
      }
    }
  } catch (error) {
    target.signal.throwIfAborted();
    if (!signal.aborted) throw error;
  } finally {
    release();
  }
  return lacking;
}

/** The same for a job that is over, of which only the log can be asked. */
export async function lackOfJob(target: Target, { log, count = 1 }: WaitFor): Promise<string | undefined> {
  return log ? logProbe(log, count)(target) : undefined;
}

function probesFor({ log, count = 1, http, command, healthCheck, ports }: WaitFor): Probe[] {
  const probes = [
    log && logProbe(log, count),
    healthCheck && healthProbe,
    ports && portsProbe(ports),
    http && httpProbe(typeof http === 'string' ? { path: http } : http),
    command && commandProbe(command),
  ].flatMap((probe) => probe || []);
  return probes.length > 0 ? probes : [portsProbe(true)];
}

function logProbe(log: NonNullable<WaitFor['log']>, count: number): Probe {
  const wanted = typeof log === 'string' || log instanceof RegExp ? log : new RegExp(log.pattern);
  const matches = (line: string): boolean =>
    typeof wanted === 'string' ? line.includes(wanted) : line.search(wanted) >= 0;
  const shown = typeof wanted === 'string' ? `"${wanted}"` : String(wanted);
  return async ({ engine, container, signal }) => {
    const seen = (await readLog(engine, container.id, { signal })).split(/\r?\n/).filter(matches).length;
    if (seen >= count) return undefined;
    return seen === 0 ? `its log never showed ${shown}` : `its log showed ${shown} only ${seen} of ${count} times`;
  };
}

async function healthProbe({ engine, container }: Target): Promise<string | undefined> {
  const status = (await inspectContainer(engine, container.id))?.State.Health?.Status;
  if (status === 'healthy') return undefined;
  return status ? `its health was "${status}"` : 'neither it nor its image has a health check';
}

function commandProbe(command: string | string[]): Probe {
  return async ({ engine, container, signal }) => {
    const { exitCode, output } = await exec(engine, container.id, command, { signal });
    const said = output.trim().split('\n').at(-1)?.slice(0, 200);
    return exitCode === 0 ? undefined : `its command exited with code ${exitCode}${said ? ` (${said})` : ''}`;
  };
}

function httpProbe({ path = '/', port, status, headers, tls }: Exclude<WaitFor['http'], string | undefined>): Probe {
  const send: typeof import('node:https').get = tls ? require('node:https').get : get;
  return async ({ container: { host, ports }, signal }) => {
    const address = { host, port: port ? ports[portKey(port)] : Object.values(ports)[0], path };
    const options = { headers, signal, agent: false, rejectUnauthorized: false, timeout: HTTP_TIMEOUT_MS };
    try {
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        const request = send({ ...address, ...options }, resolve).on('error', reject);
        request.on('timeout', () => request.destroy(new Error('no answer')));
      });
      const { statusCode = 0 } = response.destroy();
      const isRight = status ? statusCode === status : statusCode >= 200 && statusCode < 300;
      return isRight ? undefined : `GET ${path} answered ${statusCode}`;
    } catch (error) {
      signal.throwIfAborted();
      return `GET ${path} failed (${codeOf(error) ?? messageOf(error)})`;
    }
  };
}

/** The engine's proxy accepts connections before anything listens behind it, so the container is asked too. */
function portsProbe(given: true | number[]): Probe {
  return async ({ engine, container: { id, host, ports }, signal }) => {
    const keys = given === true ? Object.keys(ports).filter((key) => key.endsWith('/tcp')) : given.map(portKey);
    if (keys.length === 0) return sleep(SETTLE_MS, undefined, { signal });
    const { stdout } = await exec(engine, id, ['cat', '/proc/net/tcp', '/proc/net/tcp6'], { signal });
    // An image without `cat` cannot be asked. The proxy soon drops a connection that it cannot pass on.
    const listening = stdout.includes('local_address') ? listenersIn(stdout) : undefined;
    for (const key of keys) {
      const [port, published] = [Number.parseInt(key, 10), ports[key]];
      if (listening?.get(port) === 'loopback') return `it listened on port ${port} of its own loopback only`;
      if (listening ? !listening.has(port) : !published) return `it never listened on port ${port}`;
      if (published && !(await staysConnected(host, published, listening ? 0 : SETTLE_MS))) {
        return `its port ${port} could not be reached at ${host}:${published}`;
      }
    }
    return undefined;
  };
}

/** Reads Linux's table of sockets: addresses are in hexadecimal, low byte first, and state 0A is "listening". */
function listenersIn(table: string): Map<number, 'open' | 'loopback'> {
  const listeners = new Map<number, 'open' | 'loopback'>();
  for (const [, address = '', hexPort = ''] of table.matchAll(/: (\w+):(\w{4}) \w+:\w{4} 0A /g)) {
    const port = Number.parseInt(hexPort, 16);
    const isLoopback = /^((0{16}FFFF0000)?\w{6}7F|0{24}01000000)$/.test(address);
    if (listeners.get(port) !== 'open') listeners.set(port, isLoopback ? 'loopback' : 'open');
  }
  return listeners;
}

function staysConnected(host: string, port: number, ms: number): Promise<boolean> {
  const socket = connect({ host, port, timeout: 1000 + ms });
  return new Promise<boolean>((resolve) => {
    socket.on('connect', () => (ms ? setTimeout(resolve, ms, true) : resolve(true))).on('data', () => resolve(true));
    for (const event of ['error', 'close', 'timeout']) socket.on(event, () => resolve(false));
  }).finally(() => socket.destroy());
}
