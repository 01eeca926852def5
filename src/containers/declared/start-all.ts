import { setMaxListeners } from 'node:events';
import { whenAborted } from '../../shared/abortable.js';
import type { Stack } from '../compose/stack.js';
import { startStack } from '../compose/start.js';
import type { Declarations } from './declaration.js';
import { STACK, showProgress } from './progress.js';
import type { AllRunning, Running } from './running.js';
import { type Setting, startOne } from './start-one.js';

interface Starts extends Pick<Setting, 'engine' | 'network' | 'signal'> {
  /** With absolute paths. What these depend on is among them, or is running already. */
  declarations: Declarations;
  /** The stack to start, if any. The services among the declarations are its own. */
  stack: Stack | undefined;
  labelsFor(name: string): Record<string, string>;
}

/** Starts containers in parallel, held back only by `dependsOn`. The first failure stops the others. */
export async function startAll({ declarations, stack, labelsFor, signal, ...shared }: Starts): Promise<AllRunning> {
  signal.throwIfAborted();
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  const untie = whenAborted(signal, () => stop.abort(signal.reason));
  const progress = showProgress([...(stack ? [STACK] : []), ...Object.keys(declarations)]);
  const starts = new Map<string, Promise<Running>>();
  const running: AllRunning = {};
  const settingFor = (name: string): Setting => ({
    ...shared,
    labels: labelsFor(name),
    signal: stop.signal,
    onPhase: (phase) => progress.enter(name, phase),
  });
  const services = stack ? startStack({ ...settingFor(STACK), stack }) : Promise.resolve([]);

  for (const [name, declaration] of Object.entries(declarations)) {
    const start = startOne({
      ...settingFor(name),
      name,
      declaration,
      services,
      whenDependenciesReady: () => Promise.all((declaration.dependsOn ?? []).map((other) => starts.get(other))),
      onExit: (failure) => stop.abort(failure),
    });
    starts.set(name, start);
  }
  // All must have settled before the clean-up lists what there is to remove.
  await Promise.all([
    services.then(
      () => stack && progress.ready(STACK),
      (error) => stop.abort(error),
    ),
    ...[...starts].map(async ([name, start]) => {
      try {
        running[name] = await start;
        progress.ready(name);
      } catch (error) {
        stop.abort(error);
      }
    }),
  ]);
  progress.close();
  untie();
  stop.signal.throwIfAborted();
  // Ends the watch for exits.
  stop.abort();
  return running;
}
