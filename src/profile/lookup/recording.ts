import path from 'node:path';
import type { Recording } from '../../contract/recording.js';
import type { Project } from '../../contract/run.js';
import { realPathOf } from '../../shared/system/files.js';
import { displayPath, relativePosix } from '../../shared/system/paths.js';
import { median } from '../balance/plan.js';
import { describeAge, recordedAt } from '../storage/age.js';
import { setHas } from '../storage/file-set.js';
import { commitOf } from '../storage/format.js';
import { profileFile, readProfile } from '../storage/store.js';
import { changesOnlyFunctions } from './syntax.js';

/** The project's profile, as burn-in uses it; undefined where none was recorded. */
export async function openRecording({ dir }: Project, repositoryRoot: string): Promise<Recording | undefined> {
  const profile = readProfile(dir);
  if (!profile) return undefined;
  const prefix = relativePosix(realPathOf(repositoryRoot), realPathOf(dir));
  const fromRoot = (file: string): string => path.posix.join(prefix, file);
  const indexes = new Map(profile.files.map((file, index) => [fromRoot(file), index]));
  const durations = new Map<string, number>();
  for (const { spec, ms } of profile.tests) durations.set(fromRoot(spec), (durations.get(fromRoot(spec)) ?? 0) + ms);
  const titles = new Map([...durations.keys()].map((spec): [string, string[][]] => [spec, []]));
  for (const { spec, title } of profile.tests) titles.get(fromRoot(spec))?.push(title);
  const usual = median(durations.values());

  return {
    description: `${displayPath(profileFile(dir))}, ${await describeAge(profile, dir)}`,
    durationOf: (spec) => durations.get(spec) ?? usual,
    titlesIn: (spec) => titles.get(spec) ?? [],
    testsFor(change) {
      const index = indexes.get(change.file);
      if (index === undefined) return undefined;
      const set = changesOnlyFunctions(change) ? 'ran' : 'loaded';
      return profile.tests
        .filter((entry) => setHas(entry[set] ?? '', index))
        .map((entry) => ({
          spec: fromRoot(entry.spec),
          titlePath: entry.title,
          why: recordedAt(commitOf(entry, profile)),
        }));
    },
  };
}
