import type { Recording } from '../shared/recording.js';
import type { Project } from '../shared/run.js';

/** The project's profile, as burn-in uses it; undefined where none was recorded. */
export async function openRecording(_project: Project, _repositoryRoot: string): Promise<Recording | undefined> {
  return undefined;
}
