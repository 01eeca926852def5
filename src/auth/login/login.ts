import type { APIRequestContext, BrowserContext, Page } from '@playwright/test';
import { playwright } from '../../playwright/workers/runtime.js';
import { deadline, unlessAborted } from '../../shared/abortable.js';
import { PwlabsError } from '../../shared/errors.js';
import { lazy } from '../../shared/lazy.js';
import { warn } from '../../shared/terminal.js';
import { formatDuration } from '../../shared/text.js';
import { type Account, credentialsOf, describeAccount } from '../accounts/account.js';
import { isExpired, statedExpiry } from '../sessions/expiry.js';
import { completeState, guessToken, mergeStates } from '../sessions/state.js';
import { isSet } from '../settings.js';
import { signRequest } from '../signing/sign-request.js';
import type { AuthProvider, Grant, LoginContext, LoginFunction, Session, StorageItem } from '../types.js';
import { declaredLogin, grantOfToken } from './declared-login.js';
import { loginError } from './login-error.js';
import { contextOptions, launchBrowser, type Site } from './site.js';

type Defer = (close: () => Promise<unknown>) => void;

/** Logs in, in whichever of the three ways is set. Its errors name the account, and hold no secret. */
export async function logIn(account: Account, site: Site): Promise<Session> {
  const { settings, options } = account;
  const { provider, config, timeout } = settings;
  const createdAt = Date.now();
  const session = await guarded(account, undefined, async (defer): Promise<Session> => {
    const loginUrl = options.authBaseUrl ?? options.baseUrl;
    const request =
      site.request ?? (await playwright().request.newContext({ ...contextOptions(site, loginUrl), timeout }));
    if (!site.request) defer(() => request.dispose());
    let grant: Grant;
    if (provider) grant = await providerLogin(provider, account, request);
    else if (typeof config.login === 'object') grant = await declaredLogin(config.login, account, request);
    else grant = await functionLogin(config.login as LoginFunction, account, { ...site, request }, defer);

    const { userIdentifier: user, environment, baseUrl } = options;
    const named = { ...grant, token: grant.token ?? (provider?.extractToken ? undefined : guessToken(grant)) };
    const credentials = credentialsOf(account);
    return { user, environment, baseUrl, credentials, createdAt, expiresAt: statedExpiry(named), ...named };
  });
  if (isSet(config, 'validate') && !(await isKnownToApp(account, session, site))) {
    const cure = 'Check the credentials, that the login waits until it has finished, and auth.validate itself.';
    throw loginError(account, new PwlabsError('the login ended, but auth.validate refused its session.', { cure }));
  }
  if (isExpired(session, settings)) {
    const check = provider?.isTokenExpired ? "the provider's isTokenExpired and expiryCheck" : "this machine's clock";
    warn(`the new session of ${describeAccount(account)} counts as expired, so each test will log in. Check ${check}.`);
  }
  return session;
}

/** Asks the config's `validate`. */
export function isKnownToApp(account: Account, session: Session, site: Site): Promise<boolean> {
  return guarded(account, session, async (defer) => {
    const baseUrl = account.options.baseUrl ?? session.baseUrl;
    const request = await playwright().request.newContext(contextOptions(site, baseUrl, session.state));
    defer(() => request.dispose());
    signRequest(request, session.header, baseUrl);
    const { validate = '' } = account.settings.config;
    // A redirect is how many apps send a stranger to their login page, which itself answers 200.
    if (typeof validate === 'string') return (await request.get(validate, { maxRedirects: 0 })).ok();
    const verdict = await validate({ ...contextOf(account, request), token: session.token ?? '' });
    if (typeof verdict === 'boolean') return verdict;
    throw new PwlabsError(`auth.validate must return true or false (got ${typeof verdict}).`);
  });
}

async function providerLogin(provider: AuthProvider, { options }: Account, request: APIRequestContext): Promise<Grant> {
  const result = await provider.manageAuthToken(request, options);
  if (typeof result !== 'object' || result === null) {
    throw new PwlabsError(
      `manageAuthToken must return a storage state (got ${result === null ? null : typeof result}).`,
      {
        cure: 'End it with `return request.storageState()`, or return { cookies, origins }.',
      },
    );
  }
  const given = completeState(result, options.baseUrl);
  const state = mergeStates(given, { cookies: [], origins: [...(provider.extractStorage?.(given) ?? [])] });
  return { state, token: provider.extractToken?.(state) ?? undefined };
}

async function functionLogin(
  login: LoginFunction,
  account: Account,
  site: Required<Site>,
  defer: Defer,
): Promise<Grant> {
  const { baseUrl, authBaseUrl = baseUrl } = account.options;
  let context: BrowserContext | undefined;
  const page = lazy(async (): Promise<Page> => {
    const launching = launchBrowser(site);
    defer(async () => (await launching).close());
    if (site.use.testIdAttribute) playwright().selectors.setTestIdAttribute(site.use.testIdAttribute);
    context = await (await launching).newContext(contextOptions(site, authBaseUrl, await site.request.storageState()));
    return context.newPage();
  });
  const result = await login({ ...contextOf(account, site.request), page });

  let state = await site.request.storageState();
  if (context) state = mergeStates(state, await context.storageState({ indexedDB: true }));
  const sessionStorage = context && (await sessionStorageOf(context));
  if (typeof result === 'string') return { ...grantOfToken(result, {}, state, baseUrl), sessionStorage };
  if (result && ('cookies' in result || 'origins' in result))
    state = mergeStates(state, completeState(result, baseUrl));
  if (state.cookies.length + state.origins.length > 0 || sessionStorage?.length) return { state, sessionStorage };
  throw new PwlabsError('the login function ended with no cookie, no storage and no token.', {
    cure: 'Check the credentials, wait in the function until the login has finished, and return the token if there is one.',
  });
}

async function sessionStorageOf(context: BrowserContext): Promise<Grant['sessionStorage']> {
  const pages = context.pages().filter((page) => page.url().startsWith('http'));
  const read = (page: Page): Promise<{ origin: string; items: StorageItem[] }> =>
    page.evaluate(() => ({
      origin: location.origin,
      items: Object.entries<string>(sessionStorage).map(([name, value]) => ({ name, value })),
    }));
  return (await Promise.all(pages.map(read))).filter(({ items }) => items.length > 0);
}

function contextOf({ options, fields }: Account, request: APIRequestContext): Omit<LoginContext, 'page'> {
  return { ...options, user: fields as LoginContext['user'], request };
}

/** Gives a user's code a deadline, closes what was opened for it, and makes what it throws safe to print. */
async function guarded<T>(
  account: Account,
  session: Session | undefined,
  work: (defer: Defer) => Promise<T>,
): Promise<T> {
  const { timeout } = account.settings;
  const closers: Parameters<Defer>[0][] = [];
  const cure = 'If it needs longer, raise auth.timeout.';
  const limit = deadline(timeout, () => new PwlabsError(`it took over ${formatDuration(timeout)}.`, { cure }));
  const defer: Defer = (close) => closers.push(close);
  try {
    return await unlessAborted(work(defer), limit.signal);
  } catch (error) {
    throw loginError(account, error, session);
  } finally {
    limit.release();
    await Promise.allSettled(closers.map((close) => close()));
  }
}
