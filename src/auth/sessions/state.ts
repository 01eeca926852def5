import type { Cookie } from '@playwright/test';
import { PwlabsError } from '../../shared/errors.js';
import type { CookieInput, LoginState, OriginStorage, StorageState } from '../types.js';

/** A state with every field that Playwright asks for. Keys of a provider's own stay, for its `extractToken`. */
export function completeState(state: LoginState, baseUrl: string | undefined): StorageState {
  const cookies = (state.cookies ?? []).map((cookie) => completeCookie(cookie, baseUrl));
  return { ...state, cookies, origins: mergeOrigins(state.origins ?? []) };
}

function completeCookie({ url, ...cookie }: CookieInput, baseUrl: string | undefined): Cookie {
  const home = url ?? baseUrl;
  const domain = cookie.domain ?? (home && new URL(home).hostname);
  if (!domain) {
    throw new PwlabsError(`the cookie "${cookie.name}" has no domain, and there is no base URL to take one from.`, {
      cure: 'Give it a domain or a url.',
    });
  }
  const { path = '/', expires = -1, httpOnly = false, sameSite = 'Lax' } = cookie;
  const secure = cookie.secure ?? (cookie.domain === undefined && home?.startsWith('https:') === true);
  return { ...cookie, domain, path, expires, httpOnly, secure, sameSite };
}

/** Where both have a cookie or an item, the later state's counts. */
export function mergeStates(first: StorageState, second: StorageState): StorageState {
  const cookies = lastOfEach(
    [...first.cookies, ...second.cookies],
    ({ name, domain, path }) => `${domain} ${path} ${name}`,
  );
  return { ...first, ...second, cookies, origins: mergeOrigins([...first.origins, ...second.origins]) };
}

function mergeOrigins(origins: readonly OriginStorage[]): OriginStorage[] {
  const merged = new Map<string, OriginStorage>();
  for (const entry of origins) {
    const { origin } = new URL(entry.origin);
    const known = merged.get(origin);
    const localStorage = lastOfEach(
      [...(known?.localStorage ?? []), ...(entry.localStorage ?? [])],
      ({ name }) => name,
    );
    merged.set(origin, { ...known, ...entry, origin, localStorage });
  }
  return [...merged.values()];
}

function lastOfEach<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  return [...new Map(items.map((item) => [keyOf(item), item])).values()];
}
