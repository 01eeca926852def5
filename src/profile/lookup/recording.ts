import { realpathSync } from 'node:fs';
import path from 'node:path';
import type { Recording } from '../../contract/recording.js';
import type { Project } from '../../contract/run.js';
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
  const prefix = relativePosix(realpathSync(repositoryRoot), realpathSync(dir));
  const fromRoot = (file: string): string => path.posix.join(prefix, file);
  const indexes = new Map(profile.files.map((file, index) => [fromRoot(file), index]));
  const durations = new Map<string, number>();
  for (const { spec, ms } of profile.tests) durations.set(fromRoot(spec), (durations.get(fromRoot(spec)) ?? 0) + ms);
  const usual = median(durations.values());

  return {
    description: `${displayPath(profileFile(dir))}, ${await describeAge(profile, dir)}`,
    durationOf: (spec) => durations.get(spec) ?? usual,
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
