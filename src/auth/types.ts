import type { APIRequestContext, BrowserContext, Cookie, Page } from '@playwright/test';

/** Who logs in, and where. What is left out comes from the config, the provider or the defaults. */
export interface AuthOptions {
  environment?: string;
  userIdentifier?: string;
  userPassword?: string;
  /** The app. By default Playwright's `baseURL`. */
  baseUrl?: string;
  /** Where the login's requests go, if not to the app. */
  authBaseUrl?: string;
  /** Who shares the login: all tests, those of one worker, or none. */
  sessionScope?: 'shared' | 'worker' | 'test';
}

export type StorageItem = { name: string; value: string };

export type OriginStorage = { origin: string; localStorage: StorageItem[] };

/** What Playwright's `storageState` option takes. */
export type StorageState = { cookies: Cookie[]; origins: OriginStorage[] };

/** A cookie as `addCookies` takes it. */
export type CookieInput = Parameters<BrowserContext['addCookies']>[0][number];

/** What a login gives: a storage state, in which a cookie needs no more than a name and a value. */
export type LoginState = { cookies?: readonly CookieInput[]; origins?: readonly OriginStorage[] };

interface ProviderMembers {
  /** Logs in. pwlabs stores the result, and calls this only when it has no usable session. */
  manageAuthToken(request: APIRequestContext, options: AuthOptions): Promise<LoginState | Record<string, unknown>>;
  getEnvironment?(options: AuthOptions): string;
  getUserIdentifier?(options: AuthOptions): string;
  /** The state has any keys of the provider's own, too. */
  extractToken?(state: StorageState & Record<string, unknown>): string | null | undefined;
  /** Is given whatever `applyUserCookiesToBrowserContext` was given. */
  extractCookies?(tokenData: unknown): readonly CookieInput[];
  extractStorage?(state: StorageState & Record<string, unknown>): readonly OriginStorage[];
  /** Is given the state, or the raw token where `expiryCheck` is `token`. */
  isTokenExpired?(state: StorageState | string): boolean;
  expiryCheck?: 'state' | 'token';
  getBaseUrl?(options: AuthOptions): string | undefined;
  clearToken?(options: AuthOptions): void;
}

/** A provider as its own methods see it: they know which members it has, and call those with what they like. */
interface OwnMembers extends ProviderMembers {
  getEnvironment(options?: AuthOptions): string;
  getUserIdentifier(options?: AuthOptions): string;
  extractToken(state: Record<string, unknown>): string | null;
  extractCookies(tokenData: unknown): CookieInput[];
  clearToken(options?: AuthOptions): void;
}

export type AuthProvider = ProviderMembers & ThisType<OwnMembers>;

export interface LoginContext extends AuthOptions {
  environment: string;
  userIdentifier: string;
  /** The user's fields from the config. */
  user: Record<string, string>;
  request: APIRequestContext;
  /** The browser starts at the first call on it. */
  page: Page;
}

/** Gives nothing, to keep what `request` and `page` hold; a token, to send as `Authorization: Bearer`; or a state. */
// biome-ignore lint/suspicious/noConfusingVoidType: a function with no `return` gives void, not undefined.
export type LoginFunction = (context: LoginContext) => Promise<void | string | LoginState>;

interface ValidateContext extends Omit<LoginContext, 'page'> {
  token: string;
}

/** Whether the app still knows the session that `request` carries. */
export type ValidateFunction = (context: ValidateContext) => boolean | Promise<boolean>;

/** A token that travels as a request header. */
export interface TokenHeader {
  name: string;
  value: string;
  /** The app's origin, and the one that issued the token. */
  origin: string;
  issuer?: string;
  /** False where the app's own script sends it, and only API requests need it added. */
  inBrowser: boolean;
}

/** All that a login leaves behind. */
export interface Grant {
  state: StorageState;
  token?: string;
  header?: TokenHeader;
  sessionStorage?: { origin: string; items: StorageItem[] }[];
}

export interface Session extends Grant {
  user: string;
  environment: string;
  baseUrl?: string;
  /** `<salt>:<digest>` of what the user logged in with. */
  credentials: string;
  /** Milliseconds since 1970, as is `expiresAt`, which is what the token or the cookies say. */
  createdAt: number;
  expiresAt?: number;
  /** A test may have ended it, so it is checked or replaced before the next. */
  inDoubt?: true;
  /** A digest of what `validate` answers a signed-out visitor, where that is 2xx. */
  signedOut?: string;
  /** Where the provider does not say, and can read only the token. */
  expiryCheck?: 'token';
}
