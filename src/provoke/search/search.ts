import type { Cause, Plain, Provoked } from '../../contract/provocation.js';
import type { Run } from '../../contract/run.js';
import { optionOf } from '../../playwright/launch/arguments.js';
import { testCommand } from '../../playwright/launch/test-command.js';
import type { Narrowing } from '../../playwright/layout/narrow-config.js';
import { isPwlabsError } from '../../shared/errors.js';
import { groupBy } from '../../shared/group-by.js';
import { print, say } from '../../shared/terminal.js';
import { count, formatDuration, listOf } from '../../shared/text.js';
import { OPT_OUT } from '../marks.js';
import { allowanceOf } from './allowance.js';
import { searchByDisturbance } from './by-disturbance.js';
import { searchByOrder } from './by-order.js';
import type { Answer, Inquiry } from './inquiry.js';
import { keyOf, type TestName } from './notes.js';
import { replayArguments } from './replay.js';
import { type Group, trialsOf } from './trials.js';

export interface Brief extends Plain {
  causes: readonly Cause[];
  /** What the plain repeats ran. */
  narrowing: Narrowing;
  /** When it must be over, as `Date.now()` has it. */
  deadline: number | undefined;
}

/** Tries the tests that passed under each cause in turn. A test that is found fragile is tried no further. */
export async function provoke(
  run: Run,
  { causes, narrowing, deadline, passed, failed, pace }: Brief,
): Promise<Provoked> {
  const allowance = allowanceOf(deadline, { passed, pace });
  if (allowance.fitting(passed).size === 0) return { fragile: [], tried: [], gaps: [noTimeFor(passed, causes)] };
  const trials = trialsOf(run, narrowing, allowance);
  const provoked: Provoked = { fragile: [], tried: [], gaps: [] };
  const cases = (await orGap(trials.list(), 'nothing was provoked', provoked)) ?? [];
  const [open, unsound] = [new Set(passed.map(keyOf)), new Set(failed.map(keyOf))];
  const isSubject = (test: TestName): boolean => open.has(keyOf(test));
  const groups = groupBy(cases, ({ serial, id }) => serial?.id ?? id).filter((group) =>
    group.every((test) => !test.optsOut && !unsound.has(keyOf(test))),
  );
  const amount = groups.flat().filter(isSubject).length;
  const spared = cases.filter((test) => isSubject(test) && test.optsOut).length;
  if (cases.length > 0) say(`provoking ${count(amount, 'test')}${spared > 0 ? `; ${spared} tagged ${OPT_OUT}` : ''}:`);

  const unsettled = new Map<string, TestName>();
  for (const cause of amount > 0 ? causes : []) {
    const start = performance.now();
    const usable = groups.filter((group) => cause !== 'parallel' || mayBeCopied(group, run));
    const wanted = usable.flat().filter(isSubject);
    const fitting = allowance.fitting(wanted);
    const inquiry: Inquiry = {
      trials,
      groups: usable,
      isSubject: (test) => fitting.has(keyOf(test)),
      argumentsFor: (some) => replayArguments(some, cases, run.args),
    };
    const subjects = wanted.filter(inquiry.isSubject);
    if (subjects.length < wanted.length)
      provoked.gaps.push(
        noTimeFor(
          wanted.filter((test) => !inquiry.isSubject(test)),
          [cause],
        ),
      );
    if (subjects.length === 0) {
      const why = wanted.length > 0 ? 'the budget has no time left' : 'these tests run on one worker';
      print(rowOf(cause, groups.flat().some(isSubject) ? `skipped, since ${why}` : 'no test is left'));
      continue;
    }
    const answer: Answer = { findings: [], attempts: [], unsettled: [], gaps: [] };
    const search = cause === 'order' ? searchByOrder(inquiry, answer) : searchByDisturbance(cause, inquiry, answer);
    const isWhole = await orGap(
      search.then(() => true),
      `${cause} could not be tried in full`,
      provoked,
    );
    provoked.gaps.push(...answer.gaps, ...(isWhole ? gapsIn(answer, cause, subjects) : []));
    for (const { held, limits, at, ...attempt } of answer.attempts.filter(inquiry.isSubject)) {
      if (attempt.hasFailed || limits.length === 0) provoked.tried.push({ ...attempt, cause });
    }
    for (const test of answer.unsettled) unsettled.set(keyOf(test), test);
    for (const { test, args, ...finding } of answer.findings) {
      const { file, project, titlePath } = test;
      const replay = testCommand([...args, optionOf('--provoke-with', cause)]);
      provoked.fragile.push({ file, project, titlePath, fragility: { ...finding, replay } });
      open.delete(keyOf(test));
    }
    const took = formatDuration(performance.now() - start);
    print(rowOf(cause, `${answer.findings.length} of ${subjects.length} fragile (${isWhole ? took : 'cut short'})`));
  }

  const unknown = [...unsettled.values()].filter(isSubject).map(titleOf);
  if (unknown.length > 0)
    provoked.gaps.push(`no cause can be blamed for ${listOf(unknown)}, which then failed without one too.`);
  return provoked;
}

function noTimeFor(tests: readonly TestName[], causes: readonly Cause[]): string {
  return `the budget had no time to try ${listOf(tests.map(titleOf), 10)} under ${causes.join(', ')}.`;
}

function titleOf({ titlePath }: TestName): string {
  return `"${titlePath.join(' › ')}"`;
}

/** Copies are projects, which a config may not have where `--browser` is given. */
function mayBeCopied(group: Group, { playwright }: Run): boolean {
  return !playwright.browser && group.every(({ mayOverlap }) => mayOverlap);
}

/** The subjects that a cause did not reach, or not in full. */
function gapsIn({ attempts }: Answer, cause: Cause, subjects: readonly TestName[]): string[] {
  const limitsOf = new Map(
    groupBy(attempts, keyOf).map((runs) => [keyOf(runs[0]), [...new Set(runs.flatMap(({ limits }) => limits))]]),
  );
  const isBehindFailure = ({ file }: TestName): boolean => attempts.some((it) => it.hasFailed && it.file === file);
  const reasons = subjects.flatMap(
    (test) => limitsOf.get(keyOf(test)) ?? (isBehindFailure(test) ? [] : 'Playwright did not run them again'),
  );
  return groupBy(reasons, (reason) => reason).map(
    (same) => `${cause} was skipped for ${count(same.length, 'test')}, since ${same[0]}.`,
  );
}

/** A trial that cannot start, as for a web server that does not, costs its cause and not the burn-in's verdicts. */
async function orGap<T>(work: Promise<T>, what: string, { gaps }: Provoked): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (!isPwlabsError(error)) throw error;
    gaps.push(`${what}: ${error.message}`);
    return undefined;
  }
}

function rowOf(cause: Cause, result: string): string {
  return `  ${cause.padEnd(12)}  ${result}`;
}
