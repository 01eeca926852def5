import type {
  APIRequestContext,
  Browser,
  Fixtures,
  PlaywrightTestArgs,
  PlaywrightTestOptions,
  TestInfo,
} from '@playwright/test';
import { type Account, accountOf } from '../accounts/account.js';
import { poolAccounts } from '../accounts/pool.js';
import type { Site } from '../login/site.js';
import { sessionFor } from '../sessions/sessions.js';
import { hasOwnProvider, settingsFor, settingsOf } from '../settings.js';
import type { AuthOptions, Session } from '../types.js';
import { failRun } from './stop-run.js';

export interface AuthTestOptions {
  /** The user and environment of a file or a describe. What it leaves out keeps its default. */
  authOptions: AuthOptions;
  /** With false, tests are signed out. */
  authSessionEnabled: boolean;
}

/** `self` makes no step in the report. Playwright's types admit it only for new fixtures. */
const HIDDEN = { scope: 'test', box: 'self' } as { scope: 'test' };

/** The session behind each `storageState` that pwlabs supplied. A user's own state is not here. */
const supplied = new WeakMap<object, Session>();
/** The fixtures can be there twice, injected and imported. */
const wired = new WeakSet<object>();

/** What the running test has, for the functions that it may call. */
export const running: { request?: APIRequestContext; site?: Site; browser?: Browser | null } = {};

/**
 * The hidden fixtures that sign `page`, `context` and `request` in. With `followsProvider`, a call of
 * `setAuthProvider` is reason enough; otherwise the config or `authOptions` must name a user.
 */
export function wiring(
  followsProvider: boolean,
): Fixtures<AuthTestOptions, object, PlaywrightTestArgs & PlaywrightTestOptions> {
  return {
    authOptions: [{}, { ...HIDDEN, option: true }],
    authSessionEnabled: [true, { ...HIDDEN, option: true }],

    storageState: [
      async ({ storageState, authOptions, authSessionEnabled, baseURL }, use, testInfo) => {
        const isWanted = (): boolean =>
          authOptions?.userIdentifier !== undefined ||
          hasDefaultUser(testInfo) ||
          (followsProvider && hasOwnProvider());
        if (storageState !== undefined || !authSessionEnabled || !isWanted()) return use(storageState);
        const session = await testSession(testAccount('authOptions', authOptions, baseURL, testInfo), testInfo);
        const state = { cookies: session.state.cookies, origins: session.state.origins };
        supplied.set(state, session);
        await use(state);
      },
      // A login has its own deadline, and does not use up the test's.
      { ...HIDDEN, option: true, timeout: 0 } as typeof HIDDEN,
    ],

    request: [
      async ({ request, storageState, baseURL }, use, testInfo) => {
        const header = supplied.get(storageState as object)?.header;
        if (header) (await import('../signing/sign-request.js')).signRequest(request, header, baseURL);
        Object.assign(running, { request, site: { use: { ...testInfo.project.use, baseURL } } });
        await use(request);
      },
      HIDDEN,
    ],

    context: [
      async ({ context, storageState, baseURL }, use) => {
        const session = supplied.get(storageState as object);
        running.browser = context.browser();
        if (session && !wired.has(storageState as object)) {
          wired.add(storageState as object);
          await (await import('../signing/sign-context.js')).signContext(context, session, baseURL);
        }
        await use(context);
      },
      HIDDEN,
    ],
  };
}

/** The account that a test's options mean: its worker's from the pool, if they name no user. */
export function testAccount(
  caller: string,
  options: AuthOptions,
  baseURL: string | undefined,
  testInfo: TestInfo,
): Account {
  const settings = settingsFor(caller);
  const { pool } = settings.config;
  if (!pool || options.userIdentifier !== undefined) return accountOf(settings, options, baseURL);
  const userIdentifier = poolAccounts(pool, testInfo.config)[testInfo.parallelIndex];
  return accountOf(settings, { ...options, userIdentifier }, baseURL);
}

/** A failure stops the run. */
export async function testSession(account: Account, testInfo: TestInfo): Promise<Session> {
  try {
    return await sessionFor(account, { use: testInfo.project.use });
  } catch (error) {
    throw failRun(error);
  }
}

function hasDefaultUser({ config, project }: TestInfo): boolean {
  const { defaultUser, pool, eager } = settingsOf().config;
  if (defaultUser === undefined && pool === undefined) return false;
  if (eager) return true;
  // Playwright asks for `storageState` before every test, and a setup project may be about to create the accounts.
  return (
    project.dependencies.length > 0 || !config.projects.some(({ dependencies }) => dependencies.includes(project.name))
  );
}
