import type { Step } from '../shared/run.js';
import { print, say, warn } from '../shared/terminal.js';
import { type Context, confidenceOf, totalsOf, verdictLines } from './output/verdicts.js';
import { type Plan, planNote, verdictsNote } from './plan.js';
import { failsTheRun, type TestVerdict } from './verdict.js';

export interface StepOptions {
  plan: Plan;
  /** The specs that are to run, from the repository's root. */
  files: readonly string[];
  context: Context;
  advisory: boolean;
  record(headline: string, tests: TestVerdict[]): void;
}

/** Hands the plan to Playwright, and turns what came of it into the verdict. */
export function burnInStep({ plan, files, context, advisory, record }: StepOptions): Step {
  return {
    start(run) {
      planNote.write(run, plan);
      run.env.PW_BURN_IN = 'true';
      if (plan.shard) run.env.PW_SHARD = `${plan.shard.current}/${plan.shard.total}`;
    },

    finish(run, exitCode) {
      if (run.mode !== 'run') return exitCode;
      const tests = verdictsNote.read(run) ?? [];
      const failed = tests.some(failsTheRun);
      const outcome = outcomeOf(exitCode, failed, advisory);
      const headline = `${outcome.words}; ${totalsOf(tests)}`;

      if (tests.length > 0) print(['', ...verdictLines(tests, context), ''].join('\n'));
      const ran = new Set(tests.map(({ file }) => file));
      const idle = files.filter((file) => !ran.has(file));
      if (idle.length > 0 && exitCode === 0) {
        warn(`no test ran in ${idle.join(', ')}: a --grep, a project's grep or a test.only left all of them out.`);
      }
      say(`burn-in ${headline}.`);
      const confidence = confidenceOf(tests, context.repeatEach);
      if (confidence) print(`  ${confidence}`);
      record(headline, tests);
      return outcome.exitCode;
    },
  };
}

function outcomeOf(exitCode: number, failed: boolean, advisory: boolean): { exitCode: number; words: string } {
  if (exitCode > 1) return { exitCode, words: 'did not finish' };
  if (failed)
    return advisory ? { exitCode: 0, words: 'failed, which --advisory lets pass' } : { exitCode: 1, words: 'failed' };
  return { exitCode, words: exitCode === 0 ? 'passed' : 'failed on an error outside the tests, shown above' };
}
