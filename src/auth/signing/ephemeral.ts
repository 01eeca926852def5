// Users that last one test. Nothing here touches the disk.
import type { BrowserContext } from '@playwright/test';
import { keepSecret } from '../../contract/secrets.js';
import { currentTest } from '../../playwright/workers/test-events.js';
import { PwlabsError } from '../../shared/errors.js';
import { accountOf } from '../accounts/account.js';
import { grantOfToken, tokenIn } from '../login/declared-login.js';
import { completeState } from '../sessions/state.js';
import { declaredLoginOf, type Settings, settingsFor } from '../settings.js';
import type { Grant, LoginState, StorageState } from '../types.js';
import { seedStorage } from './seed-storage.js';
import { signContext } from './sign-context.js';

/**
 * Signs a context in. `tokenData` goes to the provider's `extractCookies`. Without one it is a storage state, or
 * for a declared login that login's reply or the bare token, which then travels as the config says.
 */
export async function applyUserCookiesToBrowserContext(
  context: BrowserContext,
  tokenData: unknown,
): Promise<BrowserContext> {
  const settings = settingsFor('applyUserCookiesToBrowserContext()');
  const { baseUrl } = accountOf(settings, {}, projectBaseUrl()).options;
  const grant = grantOf(settings, tokenData, baseUrl);
  if (grant.state.cookies.length === 0 && !grant.header) {
    throw new PwlabsError('applyUserCookiesToBrowserContext() found no cookie in what it was given.', {
      cure: "Give it a storage state, or what the provider's extractCookies reads.",
    });
  }
  keepSecret(grant);
  await context.addCookies(grant.state.cookies);
  if (grant.header) {
    await signContext(context, grant, {
      baseURL: baseUrl,
      httpCredentials: currentTest()?.project.use.httpCredentials,
    });
    await seedLocalStorage(context, grant.state);
  }
  return context;
}

/** Gives a context the localStorage of a state, or what the provider's `extractStorage` finds in it. */
export async function applyUserStorageToBrowserContext(
  context: BrowserContext,
  state: object,
): Promise<BrowserContext> {
  const { provider } = settingsFor('applyUserStorageToBrowserContext()');
  const origins = provider?.extractStorage?.(state as StorageState) ?? (state as LoginState).origins;
  await seedLocalStorage(context, completeState({ origins }, undefined));
  return context;
}

function grantOf(settings: Settings, tokenData: unknown, baseUrl: string | undefined): Grant {
  const login = declaredLoginOf(settings);
  const token = login && (typeof tokenData === 'string' ? tokenData : tokenIn(login.token, tokenData));
  if (login?.token && token) return grantOfToken(token, login, { cookies: [], origins: [] }, baseUrl);
  const cookies = settings.provider?.extractCookies?.(tokenData) ?? (tokenData as LoginState | undefined)?.cookies;
  return { state: completeState({ cookies }, baseUrl) };
}

async function seedLocalStorage(context: BrowserContext, { origins }: StorageState): Promise<void> {
  for (const { origin, localStorage: items } of origins)
    await seedStorage(context, { area: 'localStorage', origin, items });
}

function projectBaseUrl(): string | undefined {
  return currentTest()?.project.use.baseURL ?? process.env.PLAYWRIGHT_TEST_BASE_URL;
}
