// Runs in Playwright's main process, after the web servers and the user's own global setup.
import type { FullConfig, FullProject } from '@playwright/test';
import { currentRun } from '../../contract/handoff.js';
import { selectedProjects, startsOwnServer } from '../../playwright/layout/projects.js';
import { say } from '../../shared/terminal.js';
import { type Account, accountOf, declaredUsers, describeAccount, switchUser } from '../accounts/account.js';
import { poolAccounts } from '../accounts/pool.js';
import { logInAll } from '../api/stand-alone.js';
import type { Selection } from '../sessions/status.js';
import { canLogIn, type Settings, settingsFor, settingsOf } from '../settings.js';
import type { AuthOptions } from '../types.js';
import { loginRequestNote } from './login-request.js';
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
  const project = mainProject(config);
  // Where there is no way to log in yet, the specs may call `setAuthProvider` themselves.
  if (!eager || !canLogIn(settings) || !project || startsOwnServer(project)) return;
  const users = declaredUsers(settings).filter((user) => ownPool.includes(user) || !pool?.includes(user));
  const accounts = users.map((userIdentifier) => accountIn(project.use, settings, { userIdentifier }));
  await logInAll(accounts, project);
}

async function logInOnRequest(config: FullConfig, { user, environment }: Selection): Promise<void> {
  const settings = settingsFor('`pwlabs auth login`');
  const use = mainProject(config)?.use ?? {};
  const declared = declaredUsers(settings);
  const users = user === undefined && declared.length > 0 ? declared : [user];
  const accounts = users.map((userIdentifier) => accountIn(use, settings, { userIdentifier, environment }));
  await logInAll(accounts, { use }, { afresh: true });
  for (const account of accounts) say(`logged in ${describeAccount(account)}.`);
}

function accountIn(use: Use, settings: Settings, named: AuthOptions): Account {
  const baseURL = typeof use.baseURL === 'string' ? use.baseURL : process.env.PLAYWRIGHT_TEST_BASE_URL;
  const options = typeof use.authOptions === 'object' ? use.authOptions : {};
  return accountOf(settings, switchUser(settings, options, named), baseURL);
}

/** The project whose options the logins use. Any other with a base URL or environment of its own logs in on first use. */
function mainProject(config: FullConfig): FullProject | undefined {
  const projects = selectedProjects(config).filter(({ use }) => (use as Use).authSessionEnabled !== false);
  return projects.find(({ use }) => use.baseURL) ?? projects[0];
}
