import { setTimeout as sleep } from 'node:timers/promises';
import type { GenericContainer, StartedTestContainer, WaitStrategy } from 'testcontainers';
import { unlessAborted } from '../../shared/abortable.js';
import { messageOf } from '../../shared/errors.js';
import type { Engine } from '../engine/client.js';
import { whenExited } from '../engine/inspect.js';
import { listLabelled, removeAll } from '../engine/resources.js';
import { LABEL } from '../labels.js';
import { containerFailure, startFailure } from './failures.js';
import { type Insides, insidesOf, runtimeClient, testcontainers } from './testcontainers.js';

/** How long a start that was given up may take to reach the point where its container can be removed. */
const CREATION_GRACE_MS = 5000;
const EXIT_GRACE_MS = 1000;

export interface Launch {
  engine: Engine;
  /** Names the container in an error, as in `container "db"`. */
  subject: string;
  labels: Record<string, string>;
  signal: AbortSignal;
  onCreated?(id: string): void;
}

/** Where published ports are reached from this machine. */
export async function engineHost(engine: Engine): Promise<string> {
  const { host } = (await runtimeClient(engine)).info.containerRuntime;
  return host === 'localhost' ? '127.0.0.1' : host;
}

/**
 * Starts a container whose image the engine has. Unlike its own `start()`, this can be aborted, notices an exit at
 * once, explains a failure, and has removed the container by the time that it rejects.
 */
export async function launch(container: GenericContainer, options: Launch): Promise<StartedTestContainer> {
  const { engine, subject, signal } = options;
  const insides = insidesOf(container);
  const host = await engineHost(engine);
  signal.throwIfAborted();

  const attempt = crypto.randomUUID();
  const over = new AbortController();
  const exited = deferred<never>();
  const created = deferred<string>();

  // Testcontainers finds a container to reuse by a hash of its labels, so these must not vary.
  container.withLabels({ ...options.labels, ...(!insides.reuse && { [LABEL.start]: attempt }) });
  if (!insides.autoRemove) container.withLabels({ [LABEL.leave]: 'true' });
  // The watchdog does Ryuk's job, and needs no image.
  insides.autoCleanup = false;
  after(insides, 'beforeContainerCreated', () => publishOnLoopback(insides, host));
  after(insides, 'containerCreated', async (id) => {
    created.resolve(id);
    if (over.signal.aborted) {
      await removeAll(engine, [{ kind: 'container', id }]);
      over.signal.throwIfAborted();
    }
    options.onCreated?.(id);
    superviseWait(insides, id, { ...options, signal: over.signal }).catch(exited.reject);
  });

  const starting = container.withPullPolicy(testcontainers().PullPolicy.defaultPolicy()).start();
  try {
    return await unlessAborted(Promise.race([starting, exited.promise]), signal).finally(() => over.abort());
  } catch (error) {
    const grace = sleep(CREATION_GRACE_MS, undefined, { ref: false });
    const id = await Promise.race([created.promise, starting.then(ignore, ignore), grace]);
    // A copy into the container can fail before its id is known.
    await removeAll(engine, id ? [{ kind: 'container', id }] : await listLabelled(engine, LABEL.start, attempt));
    signal.throwIfAborted();
    throw startFailure(subject, error);
  }
}

/** Makes a failed wait explain itself, and rejects as soon as a container that should listen exits. */
async function superviseWait(insides: Insides, id: string, { engine, subject, signal }: Launch): Promise<void> {
  const exit = whenExited(engine, id, signal);
  let isReady = false;
  let failure: Promise<never> | undefined;
  const fail = (error: unknown): Promise<never> => {
    const what = `did not get ready: ${messageOf(error)}.`;
    const cure = 'Check its waitStrategy, or raise its startupTimeout.';
    // A log can end a moment before the engine knows of the exit.
    failure ??= Promise.race([exit.catch(ignore), sleep(EXIT_GRACE_MS)])
      .then(() => containerFailure(engine, id, { subject, what, cure }))
      .then((explained) => Promise.reject(explained));
    return failure;
  };
  // Testcontainers removes a container whose wait fails, so the log must be read inside the wait.
  insides.waitStrategy = wrapWait(insides.waitStrategy, async (waiting) => {
    await waiting.catch(fail);
    isReady = true;
  });
  await exit;
  // One without ports may be meant to exit, and a module may restart one that is ready.
  if (!isReady && insides.exposedPorts.length > 0) await fail('it exited');
}

/** Adds to a hook that a module may have too. Starting the same object again replaces the addition. */
function after(
  insides: Insides,
  hook: 'beforeContainerCreated' | 'containerCreated',
  add: (id: string) => unknown,
): void {
  insides[hook] = async (id: string = '') => {
    await Object.getPrototypeOf(insides)[hook]?.call(insides, id);
    await add(id);
  };
}

/** Testcontainers publishes on every interface, which shows a test database to the whole network. */
function publishOnLoopback({ hostConfig }: Insides, host: string): void {
  if (!/^(127\.[\d.]+|::1)$/.test(host)) return;
  for (const binding of Object.values(hostConfig.PortBindings ?? {}).flat()) binding.HostIp = host;
}

function wrapWait(
  given: WaitStrategy & { inner?: WaitStrategy },
  wrap: (waiting: Promise<void>) => Promise<void>,
): WaitStrategy {
  const inner = given.inner ?? given;
  return Object.assign(Object.create(inner), {
    inner,
    withStartupTimeout: (ms: number) => inner.withStartupTimeout(ms),
    waitUntilReady: (...args: Parameters<WaitStrategy['waitUntilReady']>) => wrap(inner.waitUntilReady(...args)),
  });
}

function ignore(): undefined {}

/** `Promise.withResolvers` needs Node 22. */
function deferred<T>(): { promise: Promise<T>; resolve(value: T): void; reject(error: unknown): void } {
  let settlers = { resolve(_: T): void {}, reject(_: unknown): void {} };
  const promise = new Promise<T>((resolve, reject) => {
    settlers = { resolve, reject };
  });
  return { promise, ...settlers };
}
