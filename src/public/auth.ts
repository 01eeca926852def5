export { applyUserCookiesToBrowserContext, applyUserStorageToBrowserContext } from '../auth/ephemeral.js';
export type { AuthFixtures, UserSession } from '../auth/fixtures.js';
export { createAuthFixtures } from '../auth/fixtures.js';
export { configureAuthSession, setAuthProvider } from '../auth/settings.js';
export {
  authGlobalInit,
  authStorageInit,
  clearAuthToken,
  getAuthToken,
  getStorageStatePath,
  getTokenFilePath,
} from '../auth/stand-alone.js';
export { expect, test } from '../auth/test.js';
export type { AuthOptions, AuthProvider, LoginFunction, StorageState, ValidateFunction } from '../auth/types.js';
