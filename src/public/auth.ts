export type { AuthFixtures, UserSession } from '../auth/api/fixtures.js';
export { createAuthFixtures } from '../auth/api/fixtures.js';
export {
  authGlobalInit,
  authStorageInit,
  clearAuthToken,
  getAuthToken,
  getStorageStatePath,
  getTokenFilePath,
} from '../auth/api/stand-alone.js';
export { expect, test } from '../auth/api/test.js';
export { configureAuthSession, setAuthProvider } from '../auth/settings.js';
export { applyUserCookiesToBrowserContext, applyUserStorageToBrowserContext } from '../auth/signing/ephemeral.js';
export type { AuthOptions, AuthProvider, LoginFunction, StorageState, ValidateFunction } from '../auth/types.js';
