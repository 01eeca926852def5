import type { Run, Step } from '../contract/run.js';
import { warn } from '../shared/terminal.js';
import { standInExports } from './declared/exports.js';
import { provideContainers } from './declared/provide.js';
import { type AllRunning, runningNote, variablesOf } from './declared/running.js';
import { findEngine } from './engine/find.js';
import { inspectContainer } from './engine/inspect.js';
import { containerFailure } from './start/failures.js';

/** Starts the declared containers, and gives Playwright their variables. */
export function containersStep(): Step {
  let running: AllRunning = {};
  return {
    async start(run: Run) {
      const { containers } = run.config;
      if (run.mode === 'list') {
        Object.assign(run.env, standInExports(containers));
        return;
      }
      running = await provideContainers(run, run);
      runningNote.write(run, running);
      Object.assign(run.env, variablesOf(containers, running));
    },
    async finish(_run, exitCode) {
      // A mere hint must not turn a verdict into an error.
      if (exitCode === 1) await reportExited(running).catch(() => {});
      return exitCode;
    },
  };
}

/** A container that died mid-run is the likely cause of the failures. */
async function reportExited(running: AllRunning): Promise<void> {
  for (const [name, { id }] of Object.entries(running)) {
    const engine = await findEngine();
    if ((await inspectContainer(engine, id))?.State.Status !== 'exited') continue;
    const subject = `during the run, container "${name}"`;
    warn((await containerFailure(engine, id, { subject, what: 'stopped.', cure: 'Check its log.' })).message);
  }
}
