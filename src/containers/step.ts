import type { Run, Step } from '../contract/run.js';
import { warn } from '../shared/terminal.js';
import { standInExports } from './declared/exports.js';
import { provideContainers } from './declared/provide.js';
import { type AllRunning, runningNote, variablesOf } from './declared/running.js';
import { findEngine } from './engine/find.js';
import { inspectContainer, isOneOff } from './engine/inspect.js';
import { listLabelled } from './engine/resources.js';
import { isKept, LABEL, projectId } from './labels.js';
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
    async finish(run, exitCode) {
      // A mere hint must not turn a verdict into an error.
      if (exitCode === 1 || (exitCode === 0 && run.config.compose && run.mode !== 'list'))
        await reportExited(run, running).catch(() => {});
      return exitCode;
    },
  };
}

/** A container that died mid-run is the likely cause of the failures, and a job of the stack may have failed unseen. */
async function reportExited({ dir }: Run, running: AllRunning): Promise<void> {
  const engine = await findEngine();
  const declared = new Set(Object.values(running).map(({ id }) => id));
  for (const resource of await listLabelled(engine, LABEL.project, projectId(dir))) {
    const { kind, id, labels } = resource;
    const isService = labels[LABEL.stack] && (isKept(resource) || labels[LABEL.pid] === String(process.pid));
    if (kind !== 'container' || !(isService || declared.has(id))) continue;
    const container = await inspectContainer(engine, id);
    if (container?.State.Status !== 'exited' || (isService && isOneOff(container))) continue;
    const name = labels[LABEL.name] ? `container "${labels[LABEL.name]}"` : `service "${labels[LABEL.service]}"`;
    const subject = `during the run, ${name}`;
    warn((await containerFailure(engine, id, { subject, what: 'stopped.', cure: 'Check its log.' })).message);
  }
}
