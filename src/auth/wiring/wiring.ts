import type { APIRequestContext, Browser, Fixtures, TestInfo } from '@playwright/test';
import type { TestArgs } from '../../playwright/workers/test-scope.js';
import { isPlainObject } from '../../shared/values.js';
import { type Account, accountOf, switchUser } from '../accounts/account.js';
import { poolAccounts } from '../accounts/pool.js';
import type { Site } from '../login/site.js';
import { sessionFor } from '../sessions/sessions.js';
import { workerFile } from '../sessions/store.js';
import { hasOwnProvider, settingsFor, settingsOf } from '../settings.js';
import { besideToken, signatureOf, signRequest } from '../signing/sign-request.js';
import type { AuthOptions, Session } from '../types.js';
import { follow, type Lease } from './follow.js';
import { failRun } from './stop-run.js';

export interface AuthTestOptions {
  /** The user and environment of a file or a describe. What it leaves out keeps its default. */
  authOptions: AuthOptions;
  /** With false, tests are signed out. */
  authSessionEnabled: boolean;
}

/** `self` makes no step in the report. Playwright's types admit it only for new fixtures. */
export const HIDDEN = { scope: 'test', box: 'self' } as { scope: 'test' };

/** The session behind each `storageState` that pwlabs supplied. A user's own state is not here. */
const supplied = new WeakMap<object, Lease>();
/** The fixtures can be there twice, injected and imported. */
const wired = new WeakSet<object>();
/** The sessions that a test has been given, by folder and file. */
const given = new WeakMap<TestInfo, Map<string, Promise<Session>>>();

/** What the running test has, for the functions that it may call. */
export const running: {
  request?: APIRequestContext;
  site?: Site;
  browser?: Browser | null;
  /** Its own account, or with options another beside it. */
  accountFor?(caller: string, options: AuthOptions): Account;
} = {};

/**
 * The hidden fixtures that sign `page`, `context` and `request` in. With `followsProvider`, a call of
 * `setAuthProvider` is reason enough; otherwise the config or `authOptions` must name a user.
 */
export function wiring(followsProvider: boolean): Fixtures<AuthTestOptions, object, TestArgs> {
  return {
    authOptions: [{}, { ...HIDDEN, option: true }],
    authSessionEnabled: [true, { ...HIDDEN, option: true }],

    storageState: [
      async ({ storageState, authOptions, authSessionEnabled, baseURL }, use, testInfo) => {
        running.accountFor = (caller, named) =>
          testAccount(caller, switchUser(settingsOf(), authOptions, named), baseURL, testInfo);
        const isWanted = (): boolean =>
          authOptions?.userIdentifier !== undefined ||
          hasDefaultUser(testInfo) ||
          (followsProvider && hasOwnProvider());
        if (storageState !== undefined || !authSessionEnabled || !isWanted())
          return restoring(authOptions, () => use(storageState));
        const account = testAccount('authOptions', authOptions, baseURL, testInfo);
        const session = await testSession(account, testInfo);
        const state = { cookies: session.state.cookies, origins: session.state.origins };
        supplied.set(state, { account, session });
        await restoring(authOptions, () => use(state));
      },
      // A login has its own deadline, and does not use up the test's.
      { ...HIDDEN, option: true, timeout: 0 } as typeof HIDDEN,
    ],

    // Not a tuple: as an option of its own it would give way to the config's value, which it has to wrap.
    httpCredentials: ({ httpCredentials, storageState }, use) =>
      use(besideToken(httpCredentials, supplied.get(storageState as object)?.session.header)),

    request: [
      async ({ request, storageState, baseURL }, use, testInfo) => {
        Object.assign(running, { request, site: { use: { ...testInfo.project.use, baseURL } } });
        const lease = supplied.get(storageState as object);
        if (!lease || wired.has(request)) return use(request);
        wired.add(request);
        signRequest(request, signatureOf(lease.session, lease.account.settings.config), baseURL);
        const finish = follow(request, lease);
        await use(request);
        await finish();
      },
      HIDDEN,
    ],

    context: [
      async ({ context, storageState, baseURL, httpCredentials }, use) => {
        running.browser = context.browser();
        const lease = supplied.get(storageState as object);
        if (!lease || wired.has(lease)) return use(context);
        wired.add(lease);
        const { signContext } = await import('../signing/sign-context.js');
        const release = await signContext(context, lease.session, { baseURL, httpCredentials });
        const finish = follow(context, lease);
        await use(context);
        await finish();
        await release();
      },
      HIDDEN,
    ],
  };
}

/** Takes back what a test does to its options: all the tests under one `use` are handed the same object. */
export async function restoring(options: AuthOptions, runTest: () => Promise<void>): Promise<void> {
  const before = { ...options };
  await runTest();
  if (!isPlainObject(options)) return;
  for (const key of Object.keys(options)) Reflect.deleteProperty(options, key);
  for (const [key, value] of Object.entries(before)) Reflect.set(options, key, value);
}

/** The account that a test's options mean: its worker's from the pool, if they name no user. */
export function testAccount(
  caller: string,
  options: AuthOptions,
  baseURL: string | undefined,
  { config, parallelIndex }: TestInfo,
): Account {
  const settings = settingsFor(caller);
  const { pool } = settings.config;
  const fromPool = pool &&
    options.userIdentifier === undefined && { userIdentifier: poolAccounts(pool, config)[parallelIndex] };
  const account = accountOf(settings, fromPool ? { ...options, ...fromPool } : options, baseURL);
  const files = { shared: account.file, worker: workerFile(parallelIndex), test: undefined };
  return { ...account, file: files[options.sessionScope ?? settings.config.sessionScope ?? 'shared'] };
}

/** A retry first has its session checked. A failure stops the run. */
export async function testSession(account: Account, testInfo: TestInfo): Promise<Session> {
  const sessions = given.get(testInfo) ?? new Map();
  given.set(testInfo, sessions);
  const key = `${account.folder} ${account.file}`;
  const earlier = sessions.get(key);
  if (account.file || !earlier)
    sessions.set(key, sessionFor(account, { use: testInfo.project.use }, { recheck: testInfo.retry > 0 && !earlier }));
  try {
    return await sessions.get(key);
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
