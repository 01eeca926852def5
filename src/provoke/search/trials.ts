// A trial is one more run of Playwright, on a fresh web server, that leaves no report and touches no snapshot.

import path from 'node:path';
import type { Cause } from '../../contract/provocation.js';
import type { Argument, Arguments, Run } from '../../contract/run.js';
import { optionOf, withOptions } from '../../playwright/launch/arguments.js';
import type { Narrowing } from '../../playwright/layout/narrow-config.js';
import { PwlabsError } from '../../shared/errors.js';
import { groupBy } from '../../shared/group-by.js';
import { packagePath } from '../../shared/system/paths.js';
import type { Allowance } from './allowance.js';
import { type Attempt, type Case, trialNote, trialResultNote } from './notes.js';

/** The options that would add a report, stop a trial early, or choose and order its tests. */
const DROPPED = /^(-x|--(add-reporter|debug|last-failed.*|only-changed|project|shard|shuffle))$/;

const NO_TIME = 'the budget has no time left.';

/** What runs as one: a serial group, or a test that is in none. */
export type Group = readonly [Case, ...Case[]];

export interface Trials {
  /** All the tests in the spec files that the burn-in runs, also those that it did not select. */
  list(): Promise<Case[]>;
  /** Runs groups, each file's in the order given. With `isAlone` no two files run at once. */
  run(groups: readonly Group[], how: { cause?: Cause; isAlone?: boolean }): Promise<Attempt[]>;
  /** Runs what a replay would. */
  replay(args: Arguments, cause: Cause): Promise<Attempt[]>;
}

/** `planned` is the narrowing of the burn-in's own run. Each trial throws a PwlabsError if Playwright cannot run it. */
export function trialsOf(run: Run, planned: Narrowing, allowance: Allowance): Trials {
  const own = run.args.filter(({ name = '' }) => !DROPPED.test(name));
  const setups = planned.filter(([, specs]) => specs === 'all');
  // `--browser` names the projects of a config that has none.
  const nameInConfig = (project: string): string => (run.playwright.browser ? '' : project);

  async function start(args: Arguments, note: { narrowing?: Narrowing; order?: string[] }, cause?: Cause) {
    const limit = allowance.forTrial();
    if (limit === 0) throw new PwlabsError(NO_TIME);
    const begun = Date.now();
    trialNote.write(run, note);
    trialResultNote.write(run, null);
    const quiet = withOptions(args, {
      '--reporter': path.relative('.', packagePath('dist/provoke/search/reporter.js')),
      '--output': path.join(run.scratchDir, 'trial-output'),
      '--update-snapshots': 'none',
      '--trace': 'off',
      '--repeat-each': 1,
      '--retries': 0,
      '--max-failures': 0,
      '--global-timeout': limit,
    });
    const lastWords = await run.trial(quiet, cause);
    run.signal.throwIfAborted();
    if (limit && Date.now() - begun >= limit) throw new PwlabsError(NO_TIME);
    const result = trialResultNote.read(run);
    const isEmpty = !result || result.cases.length + result.attempts.length === 0;
    if (isEmpty) throw new PwlabsError(result?.error ?? (lastWords || 'Playwright ran no test.'));
    return result;
  }

  const projectOptions = (projects: readonly string[]): Argument[] =>
    [...new Set(projects)].flatMap((name) => (name ? optionOf('--project', name) : []));

  return {
    async list() {
      const narrowing = planned.map(([name, specs]): Narrowing[number] => [
        name,
        specs === 'all' ? specs : specs.map(({ file }) => ({ file })),
      ]);
      const projects = projectOptions(planned.flatMap(([name, specs]) => (specs === 'all' ? [] : name)));
      return (await start(withOptions([...projects, ...own], { '--list': true }), { narrowing })).cases;
    },
    async run(groups, { cause, isAlone }) {
      const cases = groups.flat();
      const narrowing: Narrowing = [...setups];
      for (const inSpec of groupBy(cases, ({ project, spec }) => JSON.stringify([nameInConfig(project), spec]))) {
        const [{ project, spec }] = inSpec;
        narrowing.push([nameInConfig(project), [{ file: spec, tests: inSpec.map(({ titlePath }) => titlePath) }]]);
      }
      const args = withOptions([...projectOptions(cases.map(({ project }) => project)), ...own], {
        '--workers': cause === 'parallel' ? 2 : isAlone ? 1 : undefined,
      });
      const order = cause === 'order' || isAlone ? cases.map(({ id }) => id) : undefined;
      return (await start(args, { narrowing, order }, cause)).attempts;
    },
    replay: async (args, cause) => (await start(args, {}, cause)).attempts,
  };
}
