import { expect, test } from 'vitest';
import { checkSuite, generateSuite, KIND_COUNT } from '../support/generated/suite.mjs';
import { createProject } from '../support/project.js';
import { selectByConfig } from './support.js';

// One suite for each kind of block. `npm run bench -- no-miss` checks hundreds, each with a real burn-in.
const suites = Array.from({ length: KIND_COUNT }, (_, seed) => generateSuite(seed));
/** Only a real burn-in shows that a selected test still has its state, and that a load failure fails the run. */
const NEEDS_BURN_IN = ['state that tests share', 'a module that fails as it loads'];

test.each(suites)('a change to $kind selects the failing tests, and no unrelated ones (seed $seed)', async (suite) => {
  const project = createProject(suite.files);
  const result = await checkSuite(project.dir, suite, {
    commit: project.commit,
    playwright: (args, env) => project.playwright(args, { env }),
    pwlabs: (args, env) => project.pwlabs(args, { env }),
    select: NEEDS_BURN_IN.includes(suite.kind) ? undefined : () => selectByConfig(project),
  });
  expect(result).toMatchObject({ isBroken: true, missed: [], falseAlarms: [], needless: [] });
});
