import { setMaxListeners } from 'node:events';
import { whenAborted } from '../../shared/abortable.js';
import type { Declarations } from './declaration.js';
import { showProgress } from './progress.js';
import type { AllRunning, Running } from './running.js';
import { type Start, startOne } from './start-one.js';

interface Starts extends Pick<Start, 'engine' | 'network' | 'signal'> {
  /** With absolute paths. What these depend on is among them, or is running already. */
  declarations: Declarations;
  labelsFor(name: string): Record<string, string>;
}

/** Starts containers in parallel, held back only by `dependsOn`. The first failure stops the others. */
export async function startAll({ declarations, labelsFor, signal, ...shared }: Starts): Promise<AllRunning> {
  signal.throwIfAborted();
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  const untie = whenAborted(signal, () => stop.abort(signal.reason));
  const progress = showProgress(Object.keys(declarations));
  const starts = new Map<string, Promise<Running>>();
  const running: AllRunning = {};

  for (const [name, declaration] of Object.entries(declarations)) {
    const start = startOne({
      ...shared,
      name,
      declaration,
      labels: labelsFor(name),
      signal: stop.signal,
      whenDependenciesReady: () => Promise.all((declaration.dependsOn ?? []).map((other) => starts.get(other))),
      onPhase: (phase) => progress.enter(name, phase),
      onExit: (failure) => stop.abort(failure),
    });
    starts.set(name, start);
  }
  // All must have settled before the clean-up lists what there is to remove.
  await Promise.all(
    [...starts].map(async ([name, start]) => {
      try {
        running[name] = await start;
        progress.ready(name);
      } catch (error) {
        stop.abort(error);
      }
    }),
  );
  progress.close();
  untie();
  stop.signal.throwIfAborted();
  // Ends the watch for exits.
  stop.abort();
  return running;
}
