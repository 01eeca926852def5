import type { Check } from '../contract/check.js';
import type { Project } from '../contract/run.js';
import { isPwlabsError } from '../shared/errors.js';
import { count } from '../shared/text.js';
import { ageOf, describeAge } from './storage/age.js';
import { readProfile } from './storage/store.js';

const STALE_MS = 30 * 24 * 60 * 60 * 1000;

/** Whether the profile opens, and how old it is. */
export async function checkProfile({ dir }: Project): Promise<Check[]> {
  const name = 'profile';
  try {
    const profile = readProfile(dir);
    if (!profile) return [];
    const size = `${count(profile.tests.length, 'test')} and ${count(profile.files.length, 'app file')}`;
    const finding = `${size}, ${await describeAge(profile, dir)}`;
    if (ageOf(profile) < STALE_MS) return [{ name, status: 'ok', finding }];
    return [{ name, status: 'warn', finding, cure: 'Record it again: pwlabs test --record' }];
  } catch (error) {
    if (!isPwlabsError(error)) throw error;
    const [finding = '', ...cure] = error.message.split('\n');
    return [{ name, status: 'fail', finding, cure: cure.join(' ').trim() }];
  }
}
