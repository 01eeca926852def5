// Runs in Playwright's main process, after the web servers and the user's own global setup.
import type { FullConfig, FullProject } from '@playwright/test';
import { selectedProjects, startsOwnServer } from '../playwright/projects.js';
import { currentRun } from '../shared/handoff.js';
import { say } from '../shared/terminal.js';
import { accountOf, declaredUsers, describeAccount } from './account.js';
import { loginRequestNote } from './login-request.js';
import { poolAccounts } from './pool.js';
import { canLogIn, settingsFor, settingsOf } from './settings.js';
import { logInAll } from './stand-alone.js';
import { announceFailure, failRun } from './stop-run.js';
import { removeSession } from './store.js';
import type { AuthTestOptions } from './wiring.js';

type Use = FullProject['use'] & Partial<AuthTestOptions>;

export default async function globalSetup(config: FullConfig): Promise<void> {
  const run = currentRun();
  if (!run) return;
  try {
    const request = loginRequestNote.read(run);
    const settings = request ? settingsFor('`pwlabs auth login`') : settingsOf();
    const { pool = [], eager } = settings.config;
    const ownPool = request || pool.length === 0 ? pool : poolAccounts(pool, config);
    const project = mainProject(config);
    // Specs that call `setAuthProvider` themselves can log in later.
    if (!request && (!eager || !canLogIn(settings) || !project || startsOwnServer(project))) return;

    const use: Use = project?.use ?? {};
    const baseURL = typeof use.baseURL === 'string' ? use.baseURL : process.env.PLAYWRIGHT_TEST_BASE_URL;
    const { userIdentifier: projectUser, userPassword, ...place } = use.authOptions ?? {};
    const declared = [...declaredUsers(settings).filter((user) => !pool.includes(user)), ...ownPool];
    const users = request?.user === undefined ? declared : [request.user];
    const accounts = (request && users.length === 0 ? [projectUser] : users).map((userIdentifier) => {
      const options = userIdentifier === projectUser ? use.authOptions : place;
      const environment = request?.environment ?? place.environment;
      return accountOf(settings, { ...options, environment, userIdentifier }, baseURL);
    });

    if (request) for (const { folder } of accounts) removeSession(folder);
    await logInAll(accounts, { use });
    if (request) for (const account of accounts) say(`logged in ${describeAccount(account)}.`);
  } catch (cause) {
    const error = failRun(cause);
    announceFailure(run);
    throw error;
  }
}

/** The project whose options the logins use. Any other with a base URL or environment of its own logs in on first use. */
function mainProject(config: FullConfig): FullProject | undefined {
  const projects = selectedProjects(config).filter(({ use }) => (use as Use).authSessionEnabled !== false);
  return projects.find(({ use }) => use.baseURL) ?? projects[0];
}
