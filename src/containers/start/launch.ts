import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { GenericContainer, StartedTestContainer, WaitStrategy } from 'testcontainers';
import { messageOf } from '../../shared/errors.js';
import type { Engine } from '../engine/client.js';
import { whenExited } from '../engine/inspect.js';
import { listLabelled, removeAll } from '../engine/resources.js';
import { LABEL } from '../labels.js';
import { containerFailure, startFailure } from './failures.js';
import { type Insides, insidesOf, testcontainers } from './testcontainers.js';

/** How long a start that was given up may take to reach the point where its container can be removed. */
const CREATION_GRACE_MS = 5000;

export interface Launch {
  engine: Engine;
  /** Names the container in an error, as in `container "db"`. */
  subject: string;
  labels: Record<string, string>;
  signal: AbortSignal;
  onCreated?(id: string): void;
}

/** Where published ports are reached from this machine. */
export async function engineHost(): Promise<string> {
  const { host } = (await testcontainers().getContainerRuntimeClient()).info.containerRuntime;
  return host === 'localhost' ? '127.0.0.1' : host;
}

/**
 * Starts a container whose image the engine has. Unlike its own `start()`, this can be aborted, notices an exit at
 * once, explains a failure, and has removed the container by the time that it rejects.
 */
export async function launch(container: GenericContainer, options: Launch): Promise<StartedTestContainer> {
  const { engine, subject, signal } = options;
  const insides = insidesOf(container);
  const host = await engineHost();
  signal.throwIfAborted();

  const attempt = crypto.randomUUID();
  const over = new AbortController();
  const interrupted = deferred<never>();
  const created = deferred<void>();
  const explain = (id: string, error: unknown): Promise<Error> =>
    containerFailure(engine, id, {
      subject,
      what: `did not get ready: ${messageOf(error)}.`,
      cure: 'Check its waitStrategy, or raise its startupTimeout.',
    });

  // Testcontainers finds a container to reuse by a hash of its labels, so these must not vary.
  container.withLabels({ ...options.labels, ...(!insides.reuse && { [LABEL.start]: attempt }) });
  if (!insides.autoRemove) container.withLabels({ [LABEL.leave]: 'true' });
  // The watchdog does Ryuk's job, and needs no image.
  insides.autoCleanup = false;
  after(insides, 'beforeContainerCreated', () => publishOnLoopback(insides, host));
  after(insides, 'containerCreated', async (id) => {
    created.resolve();
    if (over.signal.aborted) {
      await removeAll(engine, [{ kind: 'container', id }]);
      over.signal.throwIfAborted();
    }
    options.onCreated?.(id);
    insides.waitStrategy = explaining(insides.waitStrategy, explain);
    // One without ports may be meant to exit; one with them would be polled for a minute.
    if (insides.exposedPorts.length === 0) return;
    whenExited(engine, id, over.signal)
      .then(async () => interrupted.reject(await explain(id, 'it exited')))
      .catch(() => {});
  });
  once(signal, 'abort', { signal: over.signal }).then(
    () => interrupted.reject(signal.reason),
    () => {},
  );

  const starting = container.withPullPolicy(testcontainers().PullPolicy.defaultPolicy()).start();
  try {
    return await Promise.race([starting, interrupted.promise]).finally(() => over.abort());
  } catch (error) {
    const grace = sleep(CREATION_GRACE_MS, undefined, { ref: false });
    await Promise.race([created.promise, starting.catch(() => {}), grace]);
    await removeAll(engine, await listLabelled(engine, LABEL.start, attempt));
    signal.throwIfAborted();
    throw startFailure(subject, error);
  }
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

/** Testcontainers removes a container whose wait fails, so its log must be read first. */
function explaining(
  given: WaitStrategy & { inner?: WaitStrategy },
  explain: (id: string, error: unknown) => Promise<Error>,
): WaitStrategy {
  const inner = given.inner ?? given;
  return Object.assign(Object.create(inner), {
    inner,
    withStartupTimeout: (ms: number) => inner.withStartupTimeout(ms),
    waitUntilReady: (...args: Parameters<WaitStrategy['waitUntilReady']>) =>
      inner.waitUntilReady(...args).catch(async (error) => Promise.reject(await explain(args[0].id, error))),
  });
}

/** `Promise.withResolvers` needs Node 22. */
function deferred<T>(): { promise: Promise<T>; resolve(value: T): void; reject(error: unknown): void } {
  let settlers = { resolve(_: T): void {}, reject(_: unknown): void {} };
  const promise = new Promise<T>((resolve, reject) => {
    settlers = { resolve, reject };
  });
  return { promise, ...settlers };
}
