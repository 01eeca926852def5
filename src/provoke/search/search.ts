import type { BatchRunner } from '../../contract/engine.js';
import type { Cause } from '../../contract/provocation.js';
import type { Run } from '../../contract/run.js';
import type { ListedTest, TestRecord } from '../../contract/tests.js';
import type { Provoked } from '../../contract/verdicts.js';
import { optionOf } from '../../playwright/launch/arguments.js';
import { testCommand } from '../../playwright/launch/test-command.js';
import { groupBy } from '../../shared/group-by.js';
import { print, say } from '../../shared/terminal.js';
import { count, formatDuration } from '../../shared/text.js';
import { OPT_OUT } from '../marks.js';
import { type Allowance, allowanceOf } from './allowance.js';
import { searchByDisturbance } from './by-disturbance.js';
import { roundsOf, searchByOrder } from './by-order.js';
import type { CauseResults, SearchContext } from './findings.js';
import { gapsUnder, limitsOf, noCauseFor, noTimeFor } from './gaps.js';
import { replayArguments } from './replay.js';
import { checked, type Group, TrialError, trialsOf } from './trials.js';

export interface SearchRequest {
  causes: readonly Cause[];
  /** The tests to provoke, the most urgent first, each with its longest plain run. */
  passed: { test: TestRecord; ms: number }[];
  /** The keys of the tests that failed or did not run. They take no part. */
  unsound: ReadonlySet<string>;
  workers: number;
  /** How long the plain repeats took to start, with the web servers and all set-up. */
  startUpMs: number;
  /** When the search must be over, as `Date.now()` has it. */
  deadline: number | undefined;
}

type SearchRun = Pick<Run, 'args' | 'playwright' | 'signal'>;

/** Tries the tests that passed under each cause in turn. A test that is found fragile is tried no further. */
export async function provoke(runner: BatchRunner, run: SearchRun, request: SearchRequest): Promise<Provoked> {
  const { causes, passed, unsound, workers, startUpMs, deadline } = request;
  const provoked: Provoked = { fragile: new Map(), attempts: [], gaps: [], ending: 'finished' };
  const durations = new Map(passed.map(({ test, ms }) => [test.key, ms]));
  const pace = { durations, workers, startMs: 0, restartMs: startUpMs };
  const candidates = passed.map(({ test }) => test);
  if (allowanceOf(deadline, pace).fitting(candidates, false).size === 0) {
    return { ...provoked, gaps: [noTimeFor(candidates, causes)] };
  }

  // The listing is a start of Playwright with no set-up, and so measures what a trial takes to start.
  const listingBegan = Date.now();
  const listing = runner.list().then((results) => checked(results, run.signal).tests);
  const all = await orGap<ListedTest[]>(listing, 'nothing was provoked', provoked);
  if (!all) return provoked;
  const allowance = allowanceOf(deadline, { ...pace, startMs: Date.now() - listingBegan });

  const isOpen: SearchContext['isSubject'] = ({ key }) => durations.has(key) && !provoked.fragile.has(key);
  const optsOut = ({ tags }: ListedTest): boolean => tags.includes(OPT_OUT);
  const context: SearchContext = {
    trials: trialsOf(runner, allowance, run.signal),
    groups: groupBy(all, (test) => test.serial?.id ?? test).filter((group) =>
      group.every((test) => !optsOut(test) && !unsound.has(test.key)),
    ),
    isSubject: isOpen,
    argumentsFor: (some) => replayArguments(some, all, run.args),
    needFreshState: new Set(),
  };
  const amount = context.groups.flat().filter(isOpen).length;
  const spared = all.filter((test) => isOpen(test) && optsOut(test)).length;
  // Playwright's dot and line reporters have not ended their line.
  print('');
  say(`provoking ${count(amount, 'test')}${spared > 0 ? `; ${spared} tagged ${OPT_OUT}` : ''}:`);
  if (amount === 0) return provoked;
  print(`  ${forecastOf(causes, context, run, allowance)}`);

  const unsettled = new Set<string>();
  for (const cause of causes) {
    if (provoked.ending === 'interrupted') break;
    for (const key of await tryCause(cause, context, run, allowance, provoked)) unsettled.add(key);
  }
  const unexplained = all.filter((test) => unsettled.has(test.key) && isOpen(test));
  if (unexplained.length > 0) provoked.gaps.push(noCauseFor(unexplained));
  return provoked;
}

/** Adds what one cause finds to `provoked`, and prints its row. Gives the keys of the tests that it could not judge. */
async function tryCause(
  cause: Cause,
  whole: SearchContext,
  run: SearchRun,
  allowance: Allowance,
  provoked: Provoked,
): Promise<string[]> {
  const start = performance.now();
  const groups = usableUnder(cause, whole.groups, run);
  const wanted = groups.flat().filter(whole.isSubject);
  const fitting = allowance.fitting(wanted, cause === 'order');
  const context: SearchContext = { ...whole, groups, isSubject: ({ key }) => fitting.has(key) };
  const subjects = wanted.filter(context.isSubject);
  const leftOut = wanted.filter((test) => !context.isSubject(test));
  if (leftOut.length > 0) provoked.gaps.push(noTimeFor(leftOut, [cause]));
  if (subjects.length === 0) {
    const why = wanted.length > 0 ? 'the budget has no time left' : 'these tests run on one worker';
    print(rowOf(cause, whole.groups.flat().some(whole.isSubject) ? `skipped, since ${why}` : 'no test is left'));
    return [];
  }

  const results: CauseResults = { findings: [], attempts: [], unsettled: [], gaps: [] };
  const search = cause === 'order' ? searchByOrder(context, results) : searchByDisturbance(cause, context, results);
  const isWhole = await orGap(
    search.then(() => true),
    `${cause} could not be tried in full`,
    provoked,
  );
  provoked.gaps.push(...results.gaps, ...(isWhole ? gapsUnder(cause, subjects, results.attempts) : []));
  const wasDisturbed = (attempt: CauseResults['attempts'][number]): boolean =>
    attempt.outcome === 'failed' || limitsOf(attempt).length === 0;
  provoked.attempts.push(...results.attempts.filter(context.isSubject).filter(wasDisturbed));
  for (const { key, args, ...finding } of results.findings) {
    provoked.fragile.set(key, { ...finding, replay: testCommand([...args, optionOf('--provoke-with', cause)]) });
  }
  const took = isWhole ? formatDuration(performance.now() - start) : 'cut short';
  print(rowOf(cause, `${results.findings.length} of ${subjects.length} fragile (${took})`));
  return results.unsettled;
}

/** Counts the first trial under each cause. Confirming a failure takes more. */
function forecastOf(causes: readonly Cause[], context: SearchContext, run: SearchRun, allowance: Allowance): string {
  const times = causes.flatMap((cause) => {
    if (cause === 'order') return roundsOf(context).map((order) => allowance.timeOfTrial(order.flat(), true));
    const subjects = usableUnder(cause, context.groups, run).flat().filter(context.isSubject);
    return subjects.length > 0 ? allowance.timeOfTrial(subjects, false) : [];
  });
  const total = formatDuration(times.reduce((sum, ms) => sum + ms, 0));
  const restarts = causes.includes('order') ? roundsOf(context).length : 0;
  const restartTime = formatDuration(allowance.timeOfTrial([], true));
  const ofRestarts = restarts > 0 ? `, and ${count(restarts, 'restart')} of ${restartTime} for order` : '';
  return `This should take about ${total}, with starting up${ofRestarts}. Each failure takes more runs to confirm.`;
}

/** The copies of `parallel` are projects, which a config may not have where `--browser` is given. */
function usableUnder(cause: Cause, groups: readonly Group[], { playwright }: SearchRun): readonly Group[] {
  if (cause !== 'parallel') return groups;
  return groups.filter((group) => !playwright.browser && group.every(({ mayOverlap }) => mayOverlap));
}

/** A trial that gives no result, as for a web server that does not start, costs its cause and not the plain verdicts. */
async function orGap<T>(work: Promise<T>, what: string, provoked: Provoked): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (!(error instanceof TrialError)) throw error;
    if (error.reason !== 'budget') provoked.ending = error.reason;
    const interrupted = 'provoking was interrupted, so a test that is called stable may be fragile.';
    provoked.gaps.push(error.reason === 'interrupted' ? interrupted : `${what}: ${error.message}`);
    return undefined;
  }
}

function rowOf(cause: Cause, result: string): string {
  return `  ${cause.padEnd(12)}  ${result}`;
}
