// How Playwright is told to run a batch that no report shows.

import path from 'node:path';
import type { Batch } from '../../contract/engine.js';
import type { Argument, Arguments, RunInfo } from '../../contract/run.js';
import type { Narrowing } from '../../contract/tests.js';
import { optionOf, optionValues, withOptions } from '../../playwright/launch/arguments.js';
import { groupBy } from '../../shared/group-by.js';

/** The options that would add a report, stop a trial early, or choose and order its tests. */
const DROPPED = /^(-x|--(add-reporter|debug|last-failed.*|only-changed|project|shard|shuffle))$/;

export interface TrialCommand {
  args: Arguments;
  narrowing: Narrowing | undefined;
}

/** `planned` is the narrowing of the whole run, which names its setup and teardown projects. A guest runs none of them. */
export function batchCommand(run: RunInfo, batch: Batch, planned: Narrowing | undefined): TrialCommand {
  const { tests, args, times = 1, workers } = batch;
  const options = {
    ...quietOptions(run),
    '--repeat-each': times,
    '--workers': workers,
    '--no-deps': !planned || undefined,
  };
  if (args) return { args: withOptions(args, options), narrowing: undefined };

  // `--browser` names the projects of a config that has none.
  const nameInConfig = (project: string): string => (run.playwright.browser ? '' : project);
  const bySpec = groupBy(tests, ({ project, spec }) => JSON.stringify([nameInConfig(project), spec]));
  const own = bySpec.map((inSpec): Narrowing[number] => [
    nameInConfig(inSpec[0].project),
    [{ file: inSpec[0].spec, tests: inSpec.map(({ rawTitlePath }) => rawTitlePath) }],
  ]);
  const projects = tests.map(({ project }) => project);
  return {
    args: withOptions(ownArguments(run, projects), options),
    narrowing: [...(planned ?? []).filter(([, specs]) => specs === 'all'), ...own],
  };
}

/** Lists the planned spec files whole, or with no plan all that the run's arguments select. */
export function listCommand(run: RunInfo, planned: Narrowing | undefined): TrialCommand {
  const projects =
    planned?.flatMap(([name, specs]) => (specs === 'all' ? [] : name)) ?? optionValues(run.args, '--project');
  return {
    args: withOptions(ownArguments(run, projects), { ...quietOptions(run), '--repeat-each': 1, '--list': true }),
    narrowing: planned?.map(([name, specs]) => [name, specs === 'all' ? specs : specs.map(({ file }) => ({ file }))]),
  };
}

function ownArguments({ args }: RunInfo, projects: readonly string[]): Argument[] {
  const named = [...new Set(projects)].flatMap((name) => (name ? optionOf('--project', name) : []));
  return [...named, ...args.filter(({ name = '' }) => !DROPPED.test(name))];
}

function quietOptions({ scratchDir }: RunInfo): Record<string, string | number> {
  return {
    '--reporter': 'null',
    '--output': path.join(scratchDir, 'trial-output'),
    '--update-snapshots': 'none',
    '--trace': 'off',
    '--retries': 0,
    '--max-failures': 0,
    '--global-timeout': 0,
  };
}
