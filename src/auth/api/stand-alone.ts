import { existsSync } from 'node:fs';
import path from 'node:path';
import type { APIRequestContext } from '@playwright/test';
import { isSelected } from '../../playwright/layout/projects.js';
import { messageOf, PwlabsError } from '../../shared/errors.js';
import { type Account, accountOf } from '../accounts/account.js';
import type { Site } from '../login/site.js';
import { clearAccount } from '../sessions/clear.js';
import { sessionFor } from '../sessions/sessions.js';
import { folderName, prepareFolder, STATE_FILE, writePrivate } from '../sessions/store.js';
import { settingsFor, settingsOf } from '../settings.js';
import type { AuthOptions, StorageState } from '../types.js';
import { readProjects } from '../wiring/places.js';
import { running } from '../wiring/wiring.js';

interface AuthGlobalInitOptions {
  /** By default, the provider's default user. */
  userIdentifiers?: readonly string[];
  environment?: string;
  baseURL?: string;
}

/** Logs users in side by side, unless they have a session. For a global setup. */
export async function authGlobalInit({
  userIdentifiers,
  environment,
  baseURL,
}: AuthGlobalInitOptions = {}): Promise<void> {
  const settings = settingsFor('authGlobalInit()');
  const users = userIdentifiers?.length ? userIdentifiers : [undefined];
  // A global setup that calls this has not handed over its config.
  const projects = baseURL
    ? []
    : (await readProjects()).filter((it) => it.use.baseURL && !it.isOptional).filter(isSelected);
  const logins = users.map((userIdentifier) => {
    const own = projects.find(({ use }) => userIdentifier && use.authOptions?.userIdentifier === userIdentifier);
    const { use } = own ?? projects[0] ?? {};
    const options = { userIdentifier, environment: environment ?? use?.authOptions?.environment };
    const url = baseURL ?? use?.baseURL ?? process.env.PLAYWRIGHT_TEST_BASE_URL;
    return { account: accountOf(settings, options, url), site: { use: {} } };
  });
  await logInAll(logins);
}

export interface Login {
  account: Account;
  site: Site;
}

/** Every login ends before this does, and the error names each that failed. */
export async function logInAll(logins: readonly Login[], { afresh = false } = {}): Promise<void> {
  const results = await Promise.allSettled(logins.map(({ account, site }) => sessionFor(account, site, { afresh })));
  const failures = results.flatMap((result) => (result.status === 'rejected' ? messageOf(result.reason) : []));
  if (failures.length > 0) throw new PwlabsError([...new Set(failures)].join('\n'));
}

/** A user's stored state, after a login with `request` if there is none that will do. */
export async function getAuthToken(request: APIRequestContext, options?: AuthOptions): Promise<StorageState> {
  // A test's own `request` is signed in already: a login through it would mix two users' cookies.
  const site = request === running.request && running.site ? running.site : { use: {}, request };
  const { state } = await sessionFor(accountOf(settingsFor('getAuthToken()'), options, site.use.baseURL), site);
  return structuredClone(state);
}

/** Removes a stored session, by default the running test's, so that the next test logs in. Gives whether there was one. */
export function clearAuthToken(options: AuthOptions = {}): boolean {
  const caller = 'clearAuthToken()';
  const account = accountOf(settingsFor(caller), options);
  return clearAccount(running.accountFor?.(caller, options) ?? account);
}

/** Makes a user's folder, with a signed-out state if it has none, so that `storageState` can name the file. */
export function authStorageInit(options?: AuthOptions): { storageDir: string; storageStatePath: string } {
  const storageStatePath = getStorageStatePath(options);
  const storageDir = path.dirname(storageStatePath);
  prepareFolder(storageDir);
  if (!existsSync(storageStatePath)) writePrivate(storageStatePath, { cookies: [], origins: [] });
  return { storageDir, storageStatePath };
}

/** The file of a user's session, which Playwright's `storageState` option reads as it is. */
export function getStorageStatePath(options?: AuthOptions): string {
  return path.join(accountOf(settingsOf(), options).folder, STATE_FILE);
}

/** A file in a user's folder; by default that of the session. */
export function getTokenFilePath({
  tokenFileName = STATE_FILE,
  ...options
}: AuthOptions & { tokenFileName?: string } = {}): string {
  return path.join(accountOf(settingsOf(), options).folder, folderName(tokenFileName));
}
