import type { Check } from '../contract/check.js';
import type { Project } from '../contract/run.js';
import { locatePlaywright } from '../playwright/launch/locate.js';
import type { Layout } from '../playwright/layout/layout.js';
import { readLayout } from '../playwright/layout/read.js';
import { isPwlabsError } from '../shared/errors.js';
import { count } from '../shared/text.js';
import { servedApps } from './served-apps.js';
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

/** Whether a Next.js or Vite app is served with source maps. `exported` stands in for the containers' variables. */
export async function checkSourceMaps(project: Project, exported: NodeJS.ProcessEnv): Promise<Check[]> {
  const name = 'source maps';
  // A config often serves a build only in CI, which is where a profile is recorded.
  const env = { ...process.env, ...exported, CI: 'true' };
  const readServers = async (): Promise<Layout['webServers']> =>
    (await readLayout(locatePlaywright(project), { env, tsconfig: undefined })).webServers;
  // A Playwright that is missing, or a config that does not load, is not this check's to report.
  const webServers = await readServers().catch(() => []);
  return (await servedApps(webServers, project.dir)).map(({ framework, mode, missingSetting: cure }): Check => {
    if (mode === 'development') return { name, status: 'ok', finding: `${framework.name}'s dev server has them` };
    if (!cure) return { name, status: 'ok', finding: `the ${framework.name} build has them` };
    const lack =
      mode === 'built'
        ? `the web server uses a ${framework.name} build, which has`
        : `a ${framework.name} build would have`;
    return { name, status: 'warn', finding: `${lack} no source maps, and a profile needs them`, cure };
  });
}
