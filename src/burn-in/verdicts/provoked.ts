// Provocation runs in pwlabs' process while Playwright's reporters wait: by then its web servers have stopped, and the
// reporters after burn-in's, the user's and Slack's, can tell of what was found.

import path from 'node:path';
import { defineNote } from '../../contract/notes.js';
import type { Plain, Provoked } from '../../contract/provocation.js';
import type { RunInfo } from '../../contract/run.js';
import { isAlive } from '../../shared/system/processes.js';
import { type Plan, setupProjects } from '../plan/plan.js';
import type { NamedTest } from './missing.js';
import type { TestVerdict } from './verdict.js';

export const plainNote = defineNote<Plain>('burn-in-plain');
/** Null where the search was cut short. */
export const provokedNote = defineNote<Provoked | null>('burn-in-provoked');

export const NOT_PROVOKED: Provoked = { fragile: [], tried: [], gaps: [] };

/** Has the tests that passed provoked, and waits for that. Undefined where it was cut short. */
export async function provocationOf(
  judged: readonly { test: TestVerdict; ms: number }[],
  pace: Plain['pace'],
  plan: Plan,
  run: RunInfo,
): Promise<Provoked | undefined> {
  const named = (isOne: (test: TestVerdict) => boolean): Plain['passed'] =>
    judged
      .filter(({ test }) => isOne(test))
      .map(({ test: { file, project, titlePath }, ms }) => ({
        file: path.join(plan.root, file),
        project,
        titlePath,
        ms,
      }));
  const setups = setupProjects(plan);
  const ranks = new Map(plan.budget?.specs.map(({ file }, rank) => [file, rank]));
  const passed = named(({ verdict, project }) => verdict === 'stable' && !setups.includes(project));
  if (passed.length === 0) return NOT_PROVOKED;
  passed.sort((a, b) => (ranks.get(a.file) ?? 0) - (ranks.get(b.file) ?? 0));
  plainNote.write(run, {
    passed,
    failed: named(({ failures, verdict }) => failures > 0 || verdict === 'not-run'),
    pace,
  });
  // Playwright no longer listens for Ctrl-C, which would end it before it has given the plain verdicts.
  const ignore = (): void => {};
  process.on('SIGINT', ignore);
  const provoked = await provokedNote.wait(run, () => isAlive(run.pid));
  if (provoked) process.off('SIGINT', ignore);
  return provoked ?? undefined;
}

/** Adds to each test what provocation did with it. */
export function addProvoked(tests: readonly TestVerdict[], { fragile, tried }: Provoked, root: string): void {
  const keyOf = ({ file, project, titlePath }: NamedTest): string =>
    JSON.stringify([path.resolve(root, file), project, titlePath]);
  const byKey = new Map(tests.map((test) => [keyOf(test), test]));
  for (const { cause, hasFailed, ms, error, ...name } of tried) {
    byKey.get(keyOf(name))?.attempts?.push({ round: cause, outcome: hasFailed ? 'failed' : 'passed', ms, error });
  }
  for (const { fragility, ...name } of fragile) Object.assign(byKey.get(keyOf(name)) ?? {}, { fragile: fragility });
}
