// When one batch can use the servers and set-up of another, its host.

import { RUN_VARIABLE } from '../../contract/handoff.js';
import type { Checkpoint } from './checkpoints.js';
import type { Journal } from './journal.js';

/** Each process has its own value for these. */
const PER_PROCESS = new Set([RUN_VARIABLE, 'TEST_WORKER_INDEX', 'TEST_PARALLEL_INDEX']);

const TEARDOWN_SHARE = 0.2;
const LEAST_TEARDOWN_MS = 60_000;

/** For how long from its start a host can serve. Playwright's global timeout covers the teardown too, which needs room. */
export function longestHosting({ globalTimeout }: Journal): number {
  return globalTimeout ? globalTimeout - Math.max(globalTimeout * TEARDOWN_SHARE, LEAST_TEARDOWN_MS) : Infinity;
}

/** Whether a host should wait at a checkpoint: its tests are over, and all that it has set up is still there. */
export function canHostAt(checkpoint: Exclude<Checkpoint, 'reports'>, journal: Journal): boolean {
  const { tests, attempts, teardownProjects, hasProjectServers } = journal;
  const attempted = new Set(attempts.map(({ id }) => id));
  const isTeardown = ({ project }: Journal['tests'][number]): boolean => teardownProjects.includes(project);
  if (attempts.length === 0 || tests.some((test) => isTeardown(test) && test.ids.some((id) => attempted.has(id)))) {
    return false;
  }
  // Playwright stops the web servers of projects before any global teardown.
  if (checkpoint === 'global-teardown') return !hasProjectServers;
  // The waiting worker would keep the tests of an unrelated project from running.
  return tests.every((test) => isTeardown(test) || test.ids.every((id) => attempted.has(id)));
}

/**
 * The variables that the host's workers had for these projects, with those of web servers, the global setup and setup
 * projects. Undefined where the host did not run one of the projects, or where two of them disagree on a value.
 */
export function sharedEnvOf(projects: readonly string[], journal: Journal): NodeJS.ProcessEnv | undefined {
  const { tests, attempts, workerEnvs } = journal;
  const projectOf = new Map(tests.map(({ key, project }) => [key, project]));
  const shared: NodeJS.ProcessEnv = {};
  for (const project of new Set(projects)) {
    const first = attempts.find(({ key, worker }) => projectOf.get(key) === project && workerEnvs.has(worker));
    const env = first && workerEnvs.get(first.worker);
    if (!env) return undefined;
    for (const [name, value] of Object.entries(env)) {
      if (PER_PROCESS.has(name)) continue;
      if (name in shared && shared[name] !== value) return undefined;
      shared[name] = value;
    }
  }
  return shared;
}
