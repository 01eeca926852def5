import type { Check } from '../contract/check.js';
import { hasContainers } from '../contract/containers.js';
import type { Project } from '../contract/run.js';
import { locatePlaywright } from '../playwright/launch/locate.js';
import { readLayout } from '../playwright/layout/read.js';
import { attempt } from '../shared/attempt.js';
import { messageOf } from '../shared/errors.js';
import { displayPath } from '../shared/system/paths.js';
import { count } from '../shared/text.js';
import { obstaclesOf } from './login/forecast.js';
import { sessionStatuses } from './sessions/status.js';
import { canLogIn, isSet, type Settings, settingsOf } from './settings.js';

const NAME = 'auth';

/** `standIns` are the variables that containers will export. */
export async function checkAuth(project: Project, standIns: NodeJS.ProcessEnv = {}): Promise<Check[]> {
  if (!project.config.auth) return [];
  try {
    const settings = settingsOf(project);
    return [
      ...(await checkLogins(project, settings, standIns)),
      ...checkSetUp(project, settings),
      checkSessions(settings),
    ];
  } catch (error) {
    const [finding = '', ...cure] = messageOf(error).split(/\n\s*/);
    return [{ name: NAME, status: 'fail', finding, cure: cure.join(' ') || undefined }];
  }
}

async function checkLogins(project: Project, settings: Settings, standIns: NodeJS.ProcessEnv): Promise<Check[]> {
  if (!isSet(settings.config, 'login')) return [];
  const playwright = attempt(() => locatePlaywright(project));
  const options = { env: { ...process.env, ...standIns }, tsconfig: undefined };
  const layout = playwright && (await readLayout(playwright, options).catch(() => undefined));
  return obstaclesOf(settings, layout, standIns).map(({ finding, cure, user, isCertain }) => ({
    name: NAME,
    status: isCertain || user ? 'fail' : 'warn',
    finding,
    cure: isCertain || user ? cure : `Unless a global setup or a web server gives one: ${cure.replace(/^S/, 's')}`,
  }));
}

function checkSetUp({ config }: Project, settings: Settings): Check[] {
  const warning = (finding: string, cure: string): Check[] => [{ name: NAME, status: 'warn', finding, cure }];
  if (!canLogIn(settings)) {
    return warning(
      'the config has no way to log in',
      'Set auth.login or auth.provider, unless you call setAuthProvider().',
    );
  }
  if (hasContainers(config) && !isSet(settings.config, 'validate')) {
    return warning(
      'with containers, every run logs in again',
      'Set auth.validate to keep the sessions that still work.',
    );
  }
  return [];
}

function checkSessions(settings: Settings): Check {
  const name = 'sessions';
  const stored = sessionStatuses(settings).filter(({ state }) => state !== 'not logged in');
  const unreadable = stored.filter(({ state }) => state === 'unreadable');
  if (unreadable.length > 0) {
    return {
      name,
      status: 'warn',
      finding: `cannot read the session in ${unreadable.map(({ folder }) => displayPath(folder)).join(', ')}`,
      cure: 'The next login replaces it, and `pwlabs auth clear` removes it.',
    };
  }
  const valid = stored.filter(({ state }) => state === 'valid').length;
  const amount = stored.length > 0 ? `${count(stored.length, 'session')}, ${valid} valid,` : 'none yet';
  return { name, status: 'ok', finding: `${amount} in ${displayPath(settings.storageDir)}` };
}
