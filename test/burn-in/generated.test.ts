import { expect, test } from 'vitest';
import { checkSuite, generateSuite, KIND_COUNT } from '../support/generated/suite.mjs';
import { createProject } from '../support/project.js';

// One suite for each kind of block. `npm run bench -- no-miss` checks hundreds.
const suites = Array.from({ length: KIND_COUNT }, (_, seed) => generateSuite(seed));

test.each(suites)('burn-in runs every test that fails, after a change to $kind (seed $seed)', async (suite) => {
  const project = createProject(suite.files);
  const result = await checkSuite(project.dir, suite, {
    commit: project.commit,
    playwright: (args, env) => project.playwright(args, { env }),
    pwlabs: (args, env) => project.pwlabs(args, { env }),
  });
  expect(result).toMatchObject({ isBroken: true, missed: [], falseAlarms: [] });
});
