import path from 'node:path';
import type { Project } from '../../contract/run.js';
import type { RecordedCoverage, RecordedTest } from '../../selection/inputs.js';
import { groupBy } from '../../shared/group-by.js';
import { memoize } from '../../shared/memoize.js';
import { realPathOf } from '../../shared/system/files.js';
import { displayPath, relativePosix } from '../../shared/system/paths.js';
import { median } from '../balance/plan.js';
import { describeAge, recordedAt } from '../storage/age.js';
import { commitOf, type Entry } from '../storage/format.js';
import { profileFile, readProfile } from '../storage/store.js';

/** The project's profile, as burn-in uses it; undefined where none was recorded. */
export async function openRecording({ dir }: Project, repositoryRoot: string): Promise<RecordedCoverage | undefined> {
  const profile = readProfile(dir);
  if (!profile) return undefined;
  const prefix = relativePosix(realPathOf(repositoryRoot), realPathOf(dir));
  const fromRoot = memoize((file) => path.posix.join(prefix, file));
  const indexes = new Map(profile.files.map((file, index) => [path.join(repositoryRoot, prefix, file), index]));
  const bySpec = new Map(groupBy(profile.tests, ({ spec }) => spec).map((tests) => [fromRoot(tests[0].spec), tests]));
  const durations = new Map([...bySpec].map(([spec, tests]) => [spec, tests.reduce((sum, { ms }) => sum + ms, 0)]));
  const usual = median(durations.values());
  const hasAllReads = profile.tests.every(({ reads }) => reads);
  const testOf = (entry: Entry): RecordedTest => ({
    spec: fromRoot(entry.spec),
    titlePath: entry.title,
    why: recordedAt(commitOf(entry, profile)),
  });

  return {
    description: `${displayPath(profileFile(dir))}, ${await describeAge(profile, dir)}`,
    durationOf: (spec) => durations.get(spec) ?? usual,
    usualMs: median(profile.tests.map(({ ms }) => ms)),
    titlesIn: (spec) => bySpec.get(spec)?.map(({ title }) => title) ?? [],
    timesIn: (spec) => bySpec.get(spec)?.map(({ project, title, ms }) => ({ project, titlePath: title, ms })) ?? [],
    replacesGuesses: (file) => hasAllReads && indexes.has(file),
    testsWithoutServer() {
      const without = profile.tests.filter(({ server }) => !server);
      return without.length < profile.tests.length ? without.map(testOf) : undefined;
    },
    async lookUp(sources) {
      const { changeFinder } = await import('./changes.js');
      return changeFinder({ profile, indexes, root: repositoryRoot, testOf }, sources);
    },
  };
}
