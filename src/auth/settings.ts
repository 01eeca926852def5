import path from 'node:path';
import { currentRun } from '../contract/handoff.js';
import type { Project } from '../contract/run.js';
import { SESSIONS_VARIABLE } from '../contract/secrets.js';
import { PwlabsError } from '../shared/errors.js';
import { memoize } from '../shared/memoize.js';
import { displayPath } from '../shared/system/paths.js';
import { isVerbose, say } from '../shared/terminal.js';
import type { AuthConfig, DeclaredLogin } from './schema.js';
import type { AuthProvider } from './types.js';

// In the environment, so that what a global setup chose reaches the workers.
const DEBUG_VARIABLE = 'PWLABS_AUTH_DEBUG';
const DEFAULT_TIMEOUT_MS = 120_000;

/** How this process logs in: the config's `auth`, under what the stand-alone functions have set. */
export interface Settings {
  config: Partial<AuthConfig>;
  provider: AuthProvider | undefined;
  storageDir: string;
  timeout: number;
}

interface AuthSessionOptions {
  storageDir?: string;
  /** Another name for `storageDir`. */
  authStoragePath?: string;
  /** Says on stderr why each login happens. */
  debug?: boolean;
}

let ownProvider: AuthProvider | undefined;

export function settingsOf(project: Project | undefined = currentRun()): Settings {
  const config: Settings['config'] = project?.config.auth ?? {};
  const dir = project?.dir ?? process.cwd();
  return {
    config,
    provider: ownProvider ?? (config.provider ? loadProvider(path.resolve(dir, config.provider)) : undefined),
    storageDir: process.env[SESSIONS_VARIABLE] ?? checkedFolder(dir, config.storageDir ?? '.auth'),
    timeout: config.timeout ?? DEFAULT_TIMEOUT_MS,
  };
}

/** The settings, for a caller that cannot work without a way to log in. */
export function settingsFor(caller: string): Settings {
  const settings = settingsOf();
  if (canLogIn(settings)) return settings;
  throw new PwlabsError(`${caller} needs a way to log in, and setAuthProvider() has not been called in this process.`, {
    cure: [
      'Call setAuthProvider(provider) first, in the global setup and in the file that makes your `test`.',
      'Or set auth.login or auth.provider in the pwlabs config, and run with `pwlabs test` or withPwlabs().',
    ].join('\n'),
  });
}

export function canLogIn({ provider, config }: Settings): boolean {
  return provider !== undefined || isSet(config, 'login');
}

/** In Playwright's processes a function of the config is a getter that runs the config file, so this does not read it. */
export function isSet(config: Settings['config'], key: 'login' | 'validate'): boolean {
  const property = Object.getOwnPropertyDescriptor(config, key);
  return (property?.get ?? property?.value) !== undefined;
}

export function declaredLoginOf({ provider, config }: Settings): DeclaredLogin | undefined {
  const login = Object.getOwnPropertyDescriptor(config, 'login')?.value;
  return !provider && typeof login === 'object' ? login : undefined;
}

/** Sets how this process logs in. It wins over the config's `login` and `provider`. */
export function setAuthProvider(provider: AuthProvider): void {
  ownProvider = checkedProvider(provider, 'what setAuthProvider() was given');
}

export function hasOwnProvider(): boolean {
  return ownProvider !== undefined;
}

/** Sets the folder of the stored sessions, for this process and the workers that it starts. */
export function configureAuthSession({ storageDir, authStoragePath, debug }: AuthSessionOptions = {}): void {
  const dir = storageDir ?? authStoragePath;
  if (dir !== undefined) process.env[SESSIONS_VARIABLE] = checkedFolder(process.cwd(), dir);
  if (debug !== undefined) process.env[DEBUG_VARIABLE] = debug ? '1' : '';
}

export function debug(message: string): void {
  if (process.env[DEBUG_VARIABLE] || isVerbose()) say(message);
}

const loadProvider = memoize((file): AuthProvider => {
  const {
    defaultExport,
    loadModule,
  }: typeof import('../shared/code/load-module.js') = require('../shared/code/load-module.js');
  return checkedProvider(defaultExport(loadModule(file)), `the default export of ${displayPath(file)}`);
});

function checkedProvider(provider: unknown, source: string): AuthProvider {
  if (typeof (provider as AuthProvider | undefined)?.manageAuthToken === 'function') return provider as AuthProvider;
  throw new PwlabsError(`${source} is not an AuthProvider: it has no manageAuthToken method.`, {
    cure: 'Give an object with `async manageAuthToken(request, options)`, which logs in and returns the storage state.',
  });
}

function checkedFolder(projectDir: string, given: string): string {
  const dir = path.resolve(projectDir, given);
  if (!path.join(projectDir, path.sep).startsWith(path.join(dir, path.sep))) return dir;
  throw new PwlabsError(`storageDir is ${JSON.stringify(given)}, which holds the project itself.`, {
    cure: 'That folder is made private and hidden from git, so give the sessions one of their own, such as ".auth".',
  });
}
