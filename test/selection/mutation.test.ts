import { expect, test } from 'vitest';
import { beginWith, bodiesIn, mutantsOf, suiteBehindFixtures, titleMatches } from '../support/mutation.mjs';
import { createProject } from '../support/project.js';
import { selectAfter } from './support.js';

const SPECS = 6;
/** Logs the test that is running. A function that throws would break exactly the tests that it logs. */
const logCall = (name: string) => `require('node:fs').appendFileSync(process.env.CALLS,
  JSON.stringify(['${name}', ...require('@playwright/test').test.info().titlePath]) + '\\n');`;

test.each([1, 2])('every test that runs a changed function is selected, in generated suite %i', async (seed) => {
  const files = suiteBehindFixtures({ specs: SPECS, pages: 4, seed });
  const support = Object.keys(files).filter((file) => file.startsWith('support/'));
  const project = createProject(files, { git: false });
  const mutants = support.flatMap((file) =>
    mutantsOf(project.dir, [file]).map((mutant, index) => ({ ...mutant, id: `${file} ${index}` })),
  );
  for (const file of support)
    project.write({ [file]: beginWith(files[file], bodiesIn(file, files[file]), (at) => logCall(`${file} ${at}`)) });
  const { code, output } = await project.playwright(['test', '--workers=1'], { env: { CALLS: project.path('calls') } });
  expect(code, output).toBe(0);
  const calls = project.read('calls').trim().split('\n').map(JSON.parse);

  let narrowed = 0;
  for (const { id, file, name, source } of mutants) {
    const { selected } = await selectAfter(files, { [file]: source });
    const callers = calls.filter(([called]) => called === id);
    const isSelected = ([, spec, ...titles]) =>
      selected.some(
        ({ file, tests }) =>
          file === `tests/${spec}` && (tests?.some((it) => titleMatches(it, titles.join(' › '))) ?? true),
      );
    expect(
      callers.filter((caller) => !isSelected(caller)),
      name,
    ).toEqual([]);
    if (callers.length > 0 && selected.length < SPECS) narrowed++;
  }
  // A check in which nothing is called, or everything is selected, could not fail.
  expect(narrowed).toBeGreaterThan(mutants.length / 3);
});
