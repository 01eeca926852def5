import path from 'node:path';
import type { Project } from '../../contract/run.js';
import type { RecordedCoverage, RecordedTest } from '../../selection/inputs.js';
import { groupBy } from '../../shared/group-by.js';
import { memoize } from '../../shared/memoize.js';
import { realPathOf } from '../../shared/system/files.js';
import { displayPath, relativePosix } from '../../shared/system/paths.js';
import { median } from '../balance/plan.js';
import { TOP_LEVEL } from '../functions/names.js';
import { describeAge, recordedAt } from '../storage/age.js';
import { hasCalled, sizesOf } from '../storage/calls.js';
import { commitOf, type Entry } from '../storage/format.js';
import { setHas } from '../storage/index-set.js';
import { profileFile, readProfile } from '../storage/store.js';
import type { Impact } from './impact.js';

/** The project's profile, as burn-in uses it; undefined where none was recorded. */
export async function openRecording({ dir }: Project, repositoryRoot: string): Promise<RecordedCoverage | undefined> {
  const profile = readProfile(dir);
  if (!profile) return undefined;
  const prefix = relativePosix(realPathOf(repositoryRoot), realPathOf(dir));
  const fromRoot = memoize((file) => path.posix.join(prefix, file));
  const indexes = new Map(profile.files.map((file, index) => [path.join(repositoryRoot, prefix, file), index]));
  const sizes = sizesOf(profile);
  const bySpec = new Map(groupBy(profile.tests, ({ spec }) => spec).map((tests) => [fromRoot(tests[0].spec), tests]));
  const durations = new Map([...bySpec].map(([spec, tests]) => [spec, tests.reduce((sum, { ms }) => sum + ms, 0)]));
  const usual = median(durations.values());
  const testOf = (entry: Entry): RecordedTest => ({
    spec: fromRoot(entry.spec),
    titlePath: entry.title,
    why: recordedAt(commitOf(entry, profile)),
  });

  /** Gives the check of whether a test ran any of some functions of a file. */
  const ranAnyOf = (file: number, functions: Map<string, { isConstant: boolean }>): ((entry: Entry) => boolean) => {
    const places = [...functions.keys()].map((name) => profile.functions?.[file]?.indexOf(name) ?? -1);
    // A record by file has no trace of a function that a minifier has folded.
    const mayBeFolded = [...functions.values()].some(({ isConstant }) => isConstant);
    return (entry) => {
      const isUnknown = entry.calls === undefined ? functions.has(TOP_LEVEL) || mayBeFolded : places.includes(-1);
      return isUnknown ? setHas(entry.loaded ?? '', file) : hasCalled(entry, sizes, file, places);
    };
  };

  return {
    description: `${displayPath(profileFile(dir))}, ${await describeAge(profile, dir)}`,
    durationOf: (spec) => durations.get(spec) ?? usual,
    usualMs: median(profile.tests.map(({ ms }) => ms)),
    titlesIn: (spec) => bySpec.get(spec)?.map(({ title }) => title) ?? [],
    timesIn: (spec) => bySpec.get(spec)?.map(({ project, title, ms }) => ({ project, titlePath: title, ms })) ?? [],
    replacesGuesses: (file) => indexes.has(file),
    testsWithoutServer() {
      const without = profile.tests.filter(({ server }) => !server);
      return without.length < profile.tests.length ? without.map(testOf) : undefined;
    },
    async lookUp(sources) {
      const [{ impactFinder }, { driftFinder }] = await Promise.all([import('./impact.js'), import('./drift.js')]);
      const impactOf = impactFinder([...indexes.keys()], sources);
      const driftOf = await driftFinder([...indexes.keys()], sources, repositoryRoot, profile.commit);
      const checkOf = (impact: Impact): ((entry: Entry) => boolean) => {
        const checks = [...impact].map(([where, functions]) => ranAnyOf(indexes.get(where) ?? 0, functions));
        return (entry) => checks.some((check) => check(entry));
      };
      return (file) => {
        const index = indexes.get(file);
        if (index === undefined) return undefined;
        const impact = impactOf(file);
        const drift = [...driftOf([...(impact.get(file)?.keys() ?? [])])].filter(([where]) => indexes.has(where));
        const [ranIt, mayRunIt] = [checkOf(impact), checkOf(new Map(drift))];
        return profile.tests
          .filter((entry) => (setHas(entry.loaded ?? '', index) && ranIt(entry)) || mayRunIt(entry))
          .map(testOf);
      };
    },
  };
}
