// Runs in Playwright's main process, after the web servers and the user's own global setup.
import type { FullConfig, FullProject } from '@playwright/test';
import { currentRun } from '../../contract/handoff.js';
import { isSelected, startsOwnServer } from '../../playwright/layout/projects.js';
import { groupBy } from '../../shared/group-by.js';
import { say } from '../../shared/terminal.js';
import { type Account, accountOf, declaredUsers, describeAccount, switchUser } from '../accounts/account.js';
import { poolAccounts } from '../accounts/pool.js';
import { type Login, logInAll } from '../api/stand-alone.js';
import type { Site } from '../login/site.js';
import { readySession, storedSession } from '../sessions/sessions.js';
import type { Selection } from '../sessions/status.js';
import { canLogIn, type Settings, settingsFor, settingsOf } from '../settings.js';
import type { AuthOptions } from '../types.js';
import { loginRequestNote } from './login-request.js';
import { atFirstReading, haveVariablesChanged, readProjects } from './places.js';
import { announceFailure, failRun } from './stop-run.js';
import type { AuthTestOptions } from './wiring.js';

type Use = FullProject['use'] & Partial<AuthTestOptions>;

export default async function globalSetup(config: FullConfig): Promise<void> {
  const run = currentRun();
  if (!run) return;
  try {
    const request = loginRequestNote.read(run);
    await (request ? logInOnRequest(config, request) : logInEagerly(config));
  } catch (cause) {
    const error = failRun(cause);
    announceFailure(run);
    throw error;
  }
}

async function logInEagerly(config: FullConfig): Promise<void> {
  const settings = settingsOf();
  const { pool, eager } = settings.config;
  const ownPool = pool ? poolAccounts(pool, config) : [];
  // Where there is no way to log in yet, the specs may call `setAuthProvider` themselves.
  if (!eager || !canLogIn(settings)) return;
  let logins = eagerLogins(config.projects, settings, ownPool);
  if (logins.some(({ account }) => mayHaveMoved(account)))
    logins = eagerLogins(await readAgain(config), settings, ownPool);
  await Promise.all([
    logInAll(logins.filter(({ isGuess }) => !isGuess)),
    // The first test that needs such a user in this place reports the failure.
    logInAll(logins.filter(({ isGuess }) => isGuess)).catch(() => {}),
  ]);
}

/**
 * The user that a project names logs in at that project's app. Where the run has one app, so do all other declared
 * users. Where it has several, only a test can tell where those belong.
 */
function eagerLogins(
  projects: readonly FullProject[],
  settings: Settings,
  ownPool: readonly string[],
): (Login & { isGuess: boolean })[] {
  const { pool = [], sessionScope } = settings.config;
  const placeOf = (project: FullProject): string => {
    const { baseUrl, environment } = accountIn(project, settings).options;
    return `${baseUrl} ${environment}`;
  };
  const placesOf = (some: readonly FullProject[]): number =>
    new Set(some.filter((project) => accountIn(project, settings).options.baseUrl).map(placeOf)).size;
  const signedIn = projects.filter(isSignedIn);
  const main = mainProject(signedIn);
  if (!main) return [];

  const selected = signedIn.filter(isSelected);
  const claimed = signedIn.filter((project) => placeOf(project) !== placeOf(main)).map(userOf);
  const defaults = userOf(main) === undefined ? [settings.config.defaultUser, ...ownPool] : [];
  const others = declaredUsers(settings).filter((user) => ownPool.includes(user) || !pool.includes(user));
  const wanted = [
    ...selected.flatMap((project) =>
      userOf(project) === undefined ? [] : { project, user: userOf(project), isGuess: false },
    ),
    ...others.flatMap((user) => {
      const isDefault = defaults.includes(user);
      const belongsHere = isDefault || (placesOf(selected) <= 1 && !claimed.includes(user));
      return belongsHere ? { project: main, user, isGuess: !isDefault && placesOf(signedIn) > 1 } : [];
    }),
  ];
  const logins = wanted
    .filter(
      ({ project }) =>
        !startsOwnServer(project) && (optionsOf(project).sessionScope ?? sessionScope ?? 'shared') === 'shared',
    )
    .map(({ project, user, isGuess }) => ({
      account: accountIn(project, settings, { userIdentifier: user }),
      site: project,
      isGuess,
    }));
  return groupBy(logins, ({ account }) => account.folder).map(([first]) => first);
}

async function logInOnRequest(config: FullConfig, { user, environment }: Selection): Promise<void> {
  const settings = settingsFor('`pwlabs auth login`');
  const projects = atFirstReading.hasOwnSetup || haveVariablesChanged() ? await readAgain(config) : config.projects;
  const signedIn = projects.filter(isSignedIn);
  const declared = declaredUsers(settings);
  const users = user === undefined && declared.length > 0 ? declared : [user];
  const logins = users.flatMap((userIdentifier) => {
    const own = signedIn.filter((project) => userIdentifier !== undefined && userOf(project) === userIdentifier);
    // Without being asked for by name, the user of a project that is left out is left out too.
    if (user === undefined && own.length > 0 && !own.some(isSelected)) return [];
    const site = mainProject(own) ?? mainProject(signedIn) ?? { use: {} };
    return { account: accountIn(site, settings, { userIdentifier, environment }), site };
  });
  await logInAll(logins, { afresh: true });
  for (const { account } of logins) say(`logged in ${describeAccount(account)}.`);
}

/** Reading the config again takes a process, so that is done only where a request may otherwise go to the wrong place. */
function mayHaveMoved(account: Account): boolean {
  if (haveVariablesChanged()) return !readySession(account);
  return atFirstReading.hasOwnSetup && !storedSession(account);
}

async function readAgain({ projects }: FullConfig): Promise<FullProject[]> {
  const latest = await readProjects();
  return projects.map((project) => {
    const { use } = latest.find(({ name }) => name === project.name) ?? {};
    return { ...project, use: { ...project.use, ...use } };
  });
}

function accountIn(site: Site, settings: Settings, named: AuthOptions = {}): Account {
  const { baseURL } = site.use;
  const url = typeof baseURL === 'string' ? baseURL : process.env.PLAYWRIGHT_TEST_BASE_URL;
  return accountOf(settings, switchUser(settings, optionsOf(site), named), url);
}

function optionsOf({ use }: Site): AuthOptions {
  const { authOptions } = use as Use;
  return typeof authOptions === 'object' ? authOptions : {};
}

function userOf(site: Site): string | undefined {
  return optionsOf(site).userIdentifier;
}

function isSignedIn({ use }: FullProject): boolean {
  return (use as Use).authSessionEnabled !== false;
}

/** The first selected project that has a base URL. */
function mainProject(projects: readonly FullProject[]): FullProject | undefined {
  const selected = projects.filter(isSelected);
  return selected.find(({ use }) => use.baseURL) ?? selected[0];
}
