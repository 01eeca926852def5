import type { FullConfig, Reporter, Suite, TestCase, TestError, TestResult } from '@playwright/test/reporter';
import { currentRun } from '../../contract/handoff.js';
import { isLocked, serialGroupOf } from '../../playwright/insides/test-order.js';
import { ancestorsOf, specFileOf } from '../../playwright/reporting/suites.js';
import { errorLineOf, placeOf } from '../../playwright/reporting/summary.js';
import { memoize } from '../../shared/memoize.js';
import { realPathOf } from '../../shared/system/files.js';
import { displayPath } from '../../shared/system/paths.js';
import { HELD, OPT_OUT, PROVOKED, SKIPPED } from '../marks.js';
import { type Attempt, type Case, type TestName, trialResultNote } from './notes.js';

const OUT_OF_REACH = "pwlabs reaches only a `test` that is imported as `import { test } from '@playwright/test'`";

const real = memoize(realPathOf);

/** The only reporter of a trial. It tells the search which tests there are, and how each did. */
export default class TrialReporter implements Reporter {
  readonly #run = currentRun();
  readonly #attempts: Attempt[] = [];
  #cases: Case[] = [];
  #error: string | undefined;

  onBegin(config: FullConfig, suite: Suite): void {
    if (this.#run?.mode === 'list') this.#cases = suite.allTests().map((test) => caseOf(test, config));
  }

  onTestEnd(test: TestCase, { status, errors, annotations, duration }: TestResult): void {
    if (status === 'skipped' || status === 'interrupted') return;
    const marked = (mark: string): string[] =>
      annotations.flatMap(({ type, description }) => (type === mark && description) || []);
    const cause = this.#run?.provokeWith;
    const isOutOfReach = status === 'passed' && cause && cause !== 'order' && marked(PROVOKED).length === 0;
    // A timeout has no place of its own, but the call that it cut short has.
    const place = errors.find(({ location }) => location)?.location;
    this.#attempts.push({
      ...nameOf(test),
      hasFailed: status !== 'passed' && test.expectedStatus === 'passed',
      ms: Math.round(duration),
      error: errors[0] && errorLineOf(errors[0]),
      at: place && `${displayPath(place.file)}:${place.line}`,
      held: marked(HELD),
      limits: isOutOfReach ? [OUT_OF_REACH] : marked(SKIPPED),
    });
  }

  onError(error: TestError): void {
    this.#error ??= errorLineOf(error);
  }

  onEnd(): void {
    if (this.#run)
      trialResultNote.write(this.#run, { cases: this.#cases, attempts: this.#attempts, error: this.#error });
  }
}

function nameOf(test: TestCase): TestName {
  const { project, titles } = placeOf(test);
  return { file: real(specFileOf(test)), project, titlePath: titles.filter(Boolean) };
}

function caseOf(test: TestCase, { workers }: FullConfig): Case {
  const name = nameOf(test);
  const lineOf = ({ location }: TestCase | Suite): number | undefined =>
    (location && real(location.file) === name.file && location.line) || undefined;
  const idOf = (suite: Suite): string => suite.allTests()[0]?.id ?? '';
  const serial = serialGroupOf(test);
  const project: { name: string; workers?: number } | undefined = test.parent.project();
  return {
    ...name,
    id: test.id,
    spec: specFileOf(test),
    line: lineOf(test),
    blocks: ancestorsOf(test).slice(0, -1).reverse().map(idOf),
    serial: serial && { id: idOf(serial), line: lineOf(serial) },
    optsOut: test.tags.includes(OPT_OUT),
    mayOverlap: Math.min(workers, project?.workers ?? workers) > 1 && !isLocked(test),
  };
}
