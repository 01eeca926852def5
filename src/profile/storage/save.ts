import { existsSync } from 'node:fs';
import path from 'node:path';
import { displayPath } from '../../shared/system/paths.js';
import { count } from '../../shared/text.js';
import type { Profile } from './format.js';
import { profileFile, readProfile, writeProfile } from './store.js';
import { updateProfile } from './update.js';

/** Updates the profile of the project in `dir` with some parts. Gives a phrase on what it now holds. */
export function saveToProfile(dir: string, parts: readonly [Profile, ...Profile[]]): string {
  const profile = updateProfile(readProfile(dir), parts, (spec) => existsSync(path.resolve(dir, spec)));
  const file = profileFile(dir);
  writeProfile(file, profile);
  return `${displayPath(file)}, which holds ${count(profile.tests.length, 'test')} and ${count(profile.files.length, 'app file')}`;
}
