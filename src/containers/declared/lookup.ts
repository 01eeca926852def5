// Run as a child process by the preset, since a Playwright config is synchronous. Prints a `Lookup` as JSON.

import { currentRun } from '../../contract/handoff.js';
import type { Project } from '../../contract/run.js';
import { messageOf } from '../../shared/errors.js';
import { findEngine } from '../engine/find.js';
import { listLabelled } from '../engine/resources.js';
import { LABEL, projectId } from '../labels.js';
import { keptAmong, stillCurrent } from './kept.js';
import { STACK } from './progress.js';
import type { AllRunning } from './running.js';

export type Lookup = { running: AllRunning } | { problem: string };

const run = currentRun();
if (run) {
  void lookUp(run)
    .catch((error): Lookup => ({ problem: messageOf(error) }))
    .then((lookup) => process.stdout.write(`\n${JSON.stringify(lookup)}`));
}

async function lookUp(project: Project): Promise<Lookup> {
  const engine = await findEngine();
  const kept = keptAmong(await listLabelled(engine, LABEL.project, projectId(project.dir)));
  const { running, hasStack } = await stillCurrent(engine, project, kept);
  const missing = Object.keys(project.config.containers).filter((name) => !Object.hasOwn(running, name));
  if (project.config.compose && !hasStack) missing.push(`the ${STACK}`);
  if (missing.length === 0) return { running };
  return { problem: `these containers are not running, or have changed: ${missing.join(', ')}.` };
}
