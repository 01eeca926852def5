import { stripVTControlCharacters } from 'node:util';

/** A Playwright reporter, for a project's `outcomes.cjs`, that writes what `outcomesOf` reads. */
const OUTCOMES_REPORTER = `
  const tree = (steps) => steps.map(({ title, category, location, steps }) => ({ title, category, location, steps: tree(steps) }));
  module.exports = class {
    all = {};
    printsToStdio() { return false; }
    onTestEnd(test, { status, errors, annotations, steps, stdout, stderr }) {
      this.all[test.title] = { status, errors, annotations, steps: tree(steps), stdout: stdout.join(''), stderr: stderr.join('') };
    }
    onEnd() { require('node:fs').writeFileSync(__dirname + '/outcomes.json', JSON.stringify(this.all)); }
  };
`;

/** The files of a project that runs one test at a time and records each outcome. `more` is more config, as source. */
export function recordingOutcomes(more = '') {
  return {
    'outcomes.cjs': OUTCOMES_REPORTER,
    'playwright.config.ts': `export default { workers: 1, timeout: 30_000, reporter: [['line'], ['./outcomes.cjs']], ${more} };`,
  };
}

/** Gives a function from a test's title to its status, error messages, annotations, steps and output. */
export function outcomesOf(project: { json(file: string) }, output = '') {
  const all = project.json('outcomes.json');
  return (title: string) => {
    if (!all[title]) throw new Error(`No test "${title}" ran:\n${output}`);
    const errors: string[] = all[title].errors.map(({ message, value }) => stripVTControlCharacters(message ?? value));
    return { ...all[title], errors };
  };
}

/** Lets many tests share one slow run, which the first of them starts. */
export function shared<T>(start: () => Promise<T>): () => Promise<T> {
  let run: Promise<T> | undefined;
  return () => {
    run ??= start();
    return run;
  };
}

export const PASSED = { status: 'passed', errors: [] };

/** The titles of the tests that a spec's source declares. */
export function titlesIn(spec: string): string[] {
  return [...spec.matchAll(/^ *test\((['"])(.+?)\1, /gm)].map(([, , title]) => title);
}
