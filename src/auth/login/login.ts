import type { APIRequestContext } from '@playwright/test';
import { keepPassword } from '../../contract/secrets.js';
import { playwright } from '../../playwright/workers/runtime.js';
import { PwlabsError } from '../../shared/errors.js';
import { warn } from '../../shared/terminal.js';
import { type Account, credentialsOf, describeAccount, homesOf } from '../accounts/account.js';
import { isExpired, statedExpiry } from '../sessions/expiry.js';
import { completeState, mergeStates } from '../sessions/state.js';
import {
  describePlace,
  guessToken,
  isCredential,
  mayBeSession,
  type Value,
  valueAtPlace,
  valuesIn,
} from '../sessions/token.js';
import { isSet } from '../settings.js';
import type { AuthProvider, Grant, LoginFunction, Session } from '../types.js';
import { declaredLogin } from './declared-login.js';
import { functionLogin, type Outcome } from './function-login.js';
import { guarded } from './guarded.js';
import { contextOptions, type Site } from './site.js';
import { validatedLogin } from './validate.js';

const MAX_PLACES_SHOWN = 10;

/** Logs in, in whichever of the three ways is set. Its errors name the account, and hold no secret. */
export async function logIn(account: Account, site: Site): Promise<Session> {
  const { settings, options } = account;
  const { provider, config, timeout } = settings;
  const createdAt = Date.now();
  if (options.userPassword) keepPassword(options.userPassword);
  let session = await guarded(account, undefined, async (defer): Promise<Session> => {
    const loginUrl = options.authBaseUrl ?? options.baseUrl;
    const request =
      site.request ?? (await playwright().request.newContext({ ...contextOptions(site, loginUrl), timeout }));
    if (!site.request) defer(() => request.dispose());
    let outcome: Outcome;
    if (provider) outcome = await providerLogin(provider, account, request);
    else if (typeof config.login === 'object') outcome = await declaredLogin(config.login, account, request);
    else outcome = await functionLogin(config.login as LoginFunction, account, { ...site, request }, defer);

    const { userIdentifier: user, environment, baseUrl } = options;
    const { foreignCookies, ...grant } = { ...outcome, token: tokenIn(outcome, account) };
    const expiresAt = statedExpiry(grant, homesOf(account));
    return { user, environment, baseUrl, credentials: credentialsOf(account), createdAt, expiresAt, ...grant };
  });
  if (isSet(config, 'validate')) session = await validatedLogin(account, session, site);
  if (!isExpired(session, settings)) return session;
  // Many providers were written to be given the token, and cannot read a state.
  const byToken: Session = { ...session, expiryCheck: 'token' };
  if (session.token && !isExpired(byToken, settings)) return byToken;
  const check = provider?.isTokenExpired ? "the provider's isTokenExpired and expiryCheck" : "this machine's clock";
  warn(`the new session of ${describeAccount(account)} counts as expired, so each test will log in. Check ${check}.`);
  return session;
}

/** The value that the config names, or the login gave, or else the likeliest. Throws where there can be no session. */
function tokenIn(outcome: Outcome, account: Account): string | undefined {
  const { config, provider } = account.settings;
  const [own, all] = [valuesIn(outcome, homesOf(account)), valuesIn(outcome)];
  if (config.token) {
    const named = valueAtPlace(own, config.token);
    if (named) return named.text;
    const isElsewhere = valueAtPlace(all, config.token) !== undefined;
    throw new PwlabsError(`the login left no ${describePlace(config.token)} at the app's origins.`, {
      details: [`It left: ${placesOf(own)}.`],
      cure: isElsewhere ? 'Another origin has it: add that to auth.origins.' : 'Check the credentials, and auth.token.',
    });
  }
  if (outcome.token !== undefined) return outcome.token;

  const hasDatabase = outcome.state.origins.some((origin) => 'indexedDB' in origin && String(origin.indexedDB) !== '');
  // A provider may have its session where only it looks.
  const isOwnWay = provider && (all.length === 0 || Object.keys(outcome.state).length > 2);
  if (!all.some(mayBeSession) && !hasDatabase && !isOwnWay && !isSet(config, 'validate')) {
    throw new PwlabsError(`the login was refused: it left only what any visitor gets (${placesOf(all)}).`, {
      cure: 'Check the credentials. If one of these is the session, name it in auth.token.',
    });
  }
  if (provider?.extractToken) return undefined;
  // With no browser, no identity provider has come in by itself: what another host has set, the login asked it for.
  const { foreignCookies } = outcome;
  const values = foreignCookies || own.some(isCredential) || !all.some(isCredential) ? own : all;
  const { pathname } = new URL(homesOf(account)[0] ?? 'http://any');
  return guessToken(values, ({ name, path }) => foreignCookies?.has(name) || !`${pathname}/`.startsWith(path));
}

function placesOf(values: readonly Value[]): string {
  const likely = values.toSorted((a, b) => Number(isCredential(b)) - Number(isCredential(a)));
  return (
    likely
      .slice(0, MAX_PLACES_SHOWN)
      .map(({ place }) => describePlace(place))
      .join(', ') || 'nothing'
  );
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
