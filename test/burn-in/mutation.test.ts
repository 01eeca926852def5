import { expect, test } from 'vitest';
import { checkMutants, mutantsOf, suiteBehindFixtures } from '../support/mutation.mjs';
import { createProject } from '../support/project.js';
import { seeded } from '../support/seeded.mjs';

test.each([1, 2])(
  'every test that a throwing function breaks was selected, in generated suite %i',
  async (seed) => {
    const files = suiteBehindFixtures({ specs: 6, pages: 4, seed });
    const project = createProject(files);
    const pick = seeded(seed);
    const mutants = [/helpers/, /page\d/, /fixtures/].flatMap((kind) => {
      const all = mutantsOf(
        project.dir,
        Object.keys(files).filter((file) => kind.test(file)),
      );
      return [all.splice(pick(all.length), 1), all.splice(pick(all.length), 1)].flat();
    });

    const results = await checkMutants(project.dir, mutants, (args, env) => project.pwlabs(args, { env }));
    expect(results.flatMap(({ missed }) => missed)).toEqual([]);
    // A check that breaks nothing, or selects everything, could not fail.
    expect(results.some(({ failedSpecs, selectedSpecs }) => failedSpecs > 0 && selectedSpecs < 6)).toBe(true);
  },
  600_000,
);
