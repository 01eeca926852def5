import { withCarriedState } from '../graph/carried-state.js';
import { type Module, STATE } from '../graph/model.js';
import { stateSharing } from '../graph/shared-state.js';
import { ANY_TEXT, titlesMatch } from '../playwright/layout/narrow-config.js';
import { memoize } from '../shared/memoize.js';
import { contentOf } from '../shared/system/files.js';
import type { ProjectSources } from './sources.js';

const SERIAL = /describe\.serial|['"`]serial['"`]/;

/** The tests of a spec that depend on one another. */
export interface TestGroups {
  /** Adds to some tests all tests that share state with them; undefined where the result is every test of the file. */
  widen(spec: string, tests: readonly string[][], isRecorded?: boolean): string[][] | undefined;
  /** Whether some tests of a spec depend on those before them. */
  isOrdered(spec: string): boolean;
  /** The title paths of the tests that a spec's text shows. */
  declaredIn(spec: string): string[][];
}

export function testGroups(sources: ProjectSources): TestGroups {
  const now = stateSharing(sources);
  // If an edit stops a test from leaving state behind, the tests that read that state break.
  const before = stateSharing({ ...sources, moduleOf: sources.moduleBefore });
  const carrying = memoize((file): Module => {
    const module = withCarriedState(sources, file);
    // The tests of a loop have one declaration, and may share state with one another.
    const inLoops = module.tests.filter(({ titlePath }) => titlePath.join().includes(ANY_TEXT));
    return { ...module, tests: [...module.tests, ...inLoops] };
  });
  const carried = stateSharing({ ...sources, moduleOf: carrying });

  /** Whether tests that a helper declares, and of which the graph has no units, may depend on one another. */
  function mayHideGroups(spec: string): boolean {
    const files = new Set([spec]);
    for (const file of files) {
      const { units, requests } = carrying(file);
      const hasState = [...units.values()].some(({ stateKind }) => stateKind === 'state' || stateKind === 'made');
      if (hasState || SERIAL.test(contentOf(file) ?? '')) return true;
      for (const { specifier } of requests) files.add(sources.resolve(specifier, file).file ?? file);
    }
    return false;
  }

  return {
    widen(spec, selected, isRecorded) {
      const { tests, units } = sources.moduleOf(spec);
      const isHidden = selected.some((each) => !tests.some(({ titlePath }) => titlesMatch(titlePath, each)));
      if (isHidden && mayHideGroups(spec)) return undefined;
      // The variables of a describe block are units only in `carried`.
      const sharing = [...(isRecorded ? [] : [now, before]), ...(isRecorded || units.has(STATE) ? [carried] : [])];
      const serials = [...new Set(tests.flatMap(({ serial }) => serial ?? []))];
      const inSerial = serials.map((serial) => tests.filter((test) => test.serial === serial));
      const groups = [...sharing.flatMap((groupsIn) => groupsIn(spec)), ...inSerial].map((group) =>
        group.map(({ key }) => key),
      );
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
      return !isHidden && tests.every(({ titlePath }) => all.has(titlePath.join('\n'))) ? undefined : [...all.values()];
    },
    declaredIn: (spec) => sources.moduleOf(spec).tests.map(({ titlePath }) => titlePath),
    isOrdered(spec) {
      const { units, tests } = sources.moduleOf(spec);
      return units.has(STATE) || tests.some(({ serial }) => serial) || now(spec).length > 0;
    },
  };
}
