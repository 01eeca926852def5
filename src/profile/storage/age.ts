import { commitsSince } from '../../git/history.js';
import { count, formatDuration } from '../../shared/text.js';
import type { Profile } from './format.js';

/** Such as "recorded at 1a2b3c4, 3 days ago, 12 commits behind". */
export async function describeAge(profile: Profile, dir: string): Promise<string> {
  const { commit, tests } = profile;
  const behind = commit && (await commitsSince(dir, commit));
  const older = tests.filter((entry) => entry.commit !== undefined).length;
  const age = ageOf(profile) < 60_000 ? 'under a minute' : formatDuration(Math.floor(ageOf(profile) / 60_000) * 60_000);
  return [
    `${recordedAt(commit)}, ${age} ago`,
    behind ? `, ${count(behind, 'commit')} behind` : '',
    older ? ` (${count(older, 'test')} at an earlier commit)` : '',
  ].join('');
}

export function ageOf(profile: Profile): number {
  return Date.now() - Date.parse(profile.recordedAt);
}

export function recordedAt(commit: string | null): string {
  return commit ? `recorded at ${commit.slice(0, 7)}` : 'recorded with no commit';
}
