import type { APIRequestContext, Browser, BrowserContext, Fixtures, Page, TestInfo } from '@playwright/test';
import { playwright } from '../../playwright/workers/runtime.js';
import type { TestArgs, WorkerArgs } from '../../playwright/workers/test-scope.js';
import { PwlabsError } from '../../shared/errors.js';
import { lazy } from '../../shared/lazy.js';
import { type Account, accountOf, switchUser } from '../accounts/account.js';
import { launchBrowser } from '../login/site.js';
import { readySession } from '../sessions/sessions.js';
import { hasOwnProvider, settingsFor, settingsOf } from '../settings.js';
import { signContext } from '../signing/sign-context.js';
import { besideToken, signatureOf, signRequest } from '../signing/sign-request.js';
import type { AuthOptions, Session } from '../types.js';
import { follow, type Lease } from '../wiring/follow.js';
import {
  type AuthTestOptions,
  HIDDEN,
  restoring,
  running,
  testAccount,
  testSession,
  wiring,
} from '../wiring/wiring.js';

/** One user's way into the app. The browser starts at the first call on `context` or `page`. */
export interface UserSession {
  token: string;
  request: APIRequestContext;
  context: BrowserContext;
  page: Page;
}

export interface AuthFixtures extends AuthTestOptions {
  /** The current user's token; empty where tests are signed out, or the session has none. */
  authToken: string;
  /** Another user, beside the current one. What it opens is closed after the test. */
  asUser(user: string | AuthOptions): Promise<UserSession>;
}

type Definitions = Fixtures<AuthFixtures, object, TestArgs, WorkerArgs>;

const CLOSE_TIMEOUT_MS = 30_000;

/** The auth fixtures, for `test.extend`. */
export function createAuthFixtures(): Fixtures<AuthFixtures, object, TestArgs, WorkerArgs> {
  // The return type is spelt out because `test.extend` cannot infer the fixtures through an alias.
  settingsFor('createAuthFixtures()');
  return authFixtures();
}

export function authFixtures(): Definitions {
  return {
    ...(wiring(true) as Definitions),

    // For tests with a `storageState` of their own, which takes the place of the wiring's.
    ...({
      _pwlabsAuthOptions: [
        ({ authOptions }: AuthTestOptions, use: () => Promise<void>) => restoring(authOptions, use),
        { ...HIDDEN, auto: true },
      ],
    } as Definitions),

    // Not a tuple: as an option of its own it would give way to the config's value, which it has to wrap.
    baseURL: async ({ baseURL, authOptions }, use) => {
      const isMoved = authOptions?.baseUrl !== undefined || hasOwnProvider() || settingsOf().provider?.getBaseUrl;
      await use(isMoved ? accountOf(settingsOf(), authOptions, baseURL).options.baseUrl : baseURL);
    },

    authToken: [
      async ({ authOptions, authSessionEnabled, baseURL }, use, testInfo) => {
        if (!authSessionEnabled) return use('');
        const { token } = await testSession(testAccount('authToken', authOptions, baseURL, testInfo), testInfo);
        await use(token ?? '');
      },
      { scope: 'test', timeout: 0 },
    ],

    asUser: [
      async (
        { authOptions, baseURL, browserName, channel, connectOptions, headless, httpCredentials, launchOptions },
        use,
        testInfo,
      ) => {
        const closers: (() => Promise<void>)[] = [];
        let launched: Promise<Browser> | undefined;
        const browser = async (): Promise<Browser> => {
          if (running.browser?.isConnected()) return running.browser;
          launched ??= launchBrowser({ use: { browserName, channel, connectOptions, headless, launchOptions } });
          return launched;
        };
        await use(async (user) => {
          if (!user) throw new PwlabsError(`asUser needs the name of a user (got ${JSON.stringify(user)}).`);
          const named = typeof user === 'object' ? user : { userIdentifier: user };
          const options = switchUser(settingsOf(), authOptions, named);
          const account = testAccount('asUser', options, baseURL, testInfo);
          const session = await untimedSession(account, testInfo);
          return openSession({ account, session }, httpCredentials, browser, closers);
        });
        await Promise.allSettled(closers.map((close) => close()));
        await launched?.then(
          (own) => own.close(),
          () => {},
        );
      },
      // Without time of its own, Playwright skips a teardown once the test's has run out.
      { scope: 'test', timeout: CLOSE_TIMEOUT_MS },
    ],
  };
}

async function openSession(
  lease: Lease,
  credentials: TestArgs['httpCredentials'],
  browser: () => Promise<Browser>,
  closers: (() => Promise<void>)[],
): Promise<UserSession> {
  const { account, session } = lease;
  const options = {
    baseURL: account.options.baseUrl,
    httpCredentials: besideToken(credentials, session.header),
    storageState: { cookies: session.state.cookies, origins: session.state.origins },
  };
  const request = await playwright().request.newContext(options);
  const finishRequest = follow(request, lease);
  closers.push(() => finishRequest().finally(() => request.dispose()));
  signRequest(request, signatureOf(session, account.settings.config), options.baseURL);

  const context = lazy(async () => {
    const opened = await (await browser()).newContext(options);
    const finish = follow(opened, lease);
    closers.push(() => finish().finally(() => opened.close()));
    await signContext(opened, session, options);
    return opened;
  });
  return { token: session.token ?? '', request, context, page: lazy(async () => context.newPage()) };
}

/** A login in the middle of a test has its own deadline, so the test gets that time back. */
async function untimedSession(account: Account, testInfo: TestInfo): Promise<Session> {
  const { timeout } = testInfo;
  if (timeout === 0 || readySession(account)) return testSession(account, testInfo);
  const start = Date.now();
  const allowance = account.settings.timeout;
  testInfo.setTimeout(timeout + allowance);
  try {
    return await testSession(account, testInfo);
  } finally {
    testInfo.setTimeout(testInfo.timeout - allowance + Date.now() - start);
  }
}
