import type {
  APIRequestContext,
  Browser,
  BrowserContextOptions,
  PlaywrightTestOptions,
  PlaywrightWorkerOptions,
} from '@playwright/test';
import { playwright } from '../../playwright/workers/runtime.js';
import type { StorageState } from '../types.js';

/** What a project's `use` says on how to reach the app, and on which of its layouts a login page shows. */
const CARRIED = [
  'clientCertificates',
  'extraHTTPHeaders',
  'httpCredentials',
  'ignoreHTTPSErrors',
  'locale',
  'proxy',
  'userAgent',
  'viewport',
] as const;

type Use = Partial<PlaywrightTestOptions & PlaywrightWorkerOptions>;

/** How a login reaches the app. */
export interface Site {
  /** A Playwright project's options. */
  use: Use;
  /** A caller's own request context, to log in with in place of a new one. */
  request?: APIRequestContext;
}

/** The state and the recordings are always named: inside a test, Playwright would otherwise fill in that test's own. */
export function contextOptions(
  { use }: Site,
  baseURL: string | undefined,
  storageState: StorageState = { cookies: [], origins: [] },
): BrowserContextOptions & { storageState: StorageState } {
  const all: Use = { ...use.contextOptions, ...use } as Use;
  const carried = CARRIED.filter((key) => all[key] !== undefined && typeof all[key] !== 'function');
  return {
    ...Object.fromEntries(carried.map((key) => [key, all[key]])),
    baseURL,
    storageState,
    recordHar: undefined,
    recordVideo: undefined,
  };
}

export function launchBrowser({ use }: Site): Promise<Browser> {
  const { browserName, defaultBrowserType, connectOptions, launchOptions } = use;
  const type = playwright()[browserName ?? defaultBrowserType ?? 'chromium'];
  if (connectOptions) return type.connect(connectOptions.wsEndpoint, connectOptions);
  const { headless = launchOptions?.headless, channel = launchOptions?.channel } = use;
  // Ctrl-C is the test runner's to handle: the browser's own handler would exit before the teardown.
  return type.launch({ handleSIGINT: false, ...launchOptions, headless, channel });
}
