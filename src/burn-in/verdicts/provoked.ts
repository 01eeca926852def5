// Provocation runs in pwlabs' process while Playwright's reporters wait: by then its web servers have stopped, and the
// reporters after burn-in's, Slack's among them, can tell of what was found.

import path from 'node:path';
import { defineNote } from '../../contract/notes.js';
import type { Fragility, Plain, Provoked } from '../../contract/provocation.js';
import type { RunInfo } from '../../contract/run.js';
import { isAlive } from '../../shared/system/processes.js';
import { type Plan, setupProjects } from '../plan/plan.js';
import type { NamedTest } from './missing.js';
import type { TestVerdict } from './verdict.js';

export const plainNote = defineNote<Plain>('burn-in-plain');
/** Null where the search was cut short. */
export const provokedNote = defineNote<Provoked | null>('burn-in-provoked');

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
  if (passed.length === 0) return { fragile: [], gaps: [] };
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

export function fragilityOf(test: TestVerdict, { fragile }: Provoked, root: string): Fragility | undefined {
  const isIt = ({ file, project, titlePath }: NamedTest): boolean =>
    file === path.join(root, test.file) &&
    project === test.project &&
    titlePath.join('\n') === test.titlePath.join('\n');
  return fragile.find(isIt)?.fragility;
}
