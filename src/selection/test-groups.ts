import { STATE } from '../graph/model.js';
import { stateSharing } from '../graph/shared-state.js';
import { titlesMatch } from '../playwright/layout/narrow-config.js';
import type { ProjectSources } from './sources.js';

/** The tests of a spec that depend on one another. */
export interface TestGroups {
  /** Adds to some tests all tests that share state with them; undefined where the result is every test of the file. */
  widen(spec: string, tests: readonly string[][]): string[][] | undefined;
  /** Whether some tests of a spec depend on those before them. */
  isOrdered(spec: string): boolean;
  /** The title paths of the tests that a spec's text shows. */
  declaredIn(spec: string): string[][];
}

export function testGroups(sources: ProjectSources): TestGroups {
  const now = stateSharing(sources);
  // If an edit stops a test from leaving state behind, the tests that read that state break.
  const before = stateSharing({ ...sources, moduleOf: sources.moduleBefore });

  return {
    widen(spec, selected) {
      const { tests } = sources.moduleOf(spec);
      const serials = [...new Set(tests.flatMap(({ serial }) => serial ?? []))];
      const inSerial = serials.map((serial) => tests.filter((test) => test.serial === serial));
      const groups = [...now(spec), ...before(spec), ...inSerial].map((group) => group.map(({ key }) => key));
      const declared = new Set(tests.map(({ key }) => key));
      const chosen = tests.filter(({ titlePath }) => selected.some((each) => titlesMatch(titlePath, each)));
      const removed = groups.flat().filter((key) => !declared.has(key));

      const companions = new Set<string>();
      const reached = new Set([...chosen.map(({ key }) => key), ...removed]);
      for (const key of reached) {
        for (const other of groups.filter((group) => group.includes(key)).flat()) {
          reached.add(other);
          companions.add(other);
        }
      }
      const more = tests.filter(({ key }) => companions.has(key)).map(({ titlePath }) => titlePath);
      const all = new Map([...selected, ...more].map((titles) => [titles.join('\n'), titles]));
      return tests.every(({ titlePath }) => all.has(titlePath.join('\n'))) ? undefined : [...all.values()];
    },
    declaredIn: (spec) => sources.moduleOf(spec).tests.map(({ titlePath }) => titlePath),
    isOrdered(spec) {
      const { units, tests } = sources.moduleOf(spec);
      return units.has(STATE) || tests.some(({ serial }) => serial) || now(spec).length > 0;
    },
  };
}
