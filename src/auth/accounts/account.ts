import { createHmac, randomBytes } from 'node:crypto';
import { PwlabsError } from '../../shared/errors.js';
import { definedOnly } from '../../shared/values.js';
import { STATE_FILE, sessionFolder } from '../sessions/store.js';
import { declaredLoginOf, type Settings } from '../settings.js';
import type { AuthOptions } from '../types.js';

const OPTIONS = ['environment', 'userIdentifier', 'userPassword', 'baseUrl', 'authBaseUrl'] as const;
const SCOPES: unknown[] = [undefined, 'shared', 'worker', 'test'] satisfies AuthOptions['sessionScope'][];

/** One user in one environment, with every default filled in. */
export interface Account {
  settings: Settings;
  /** What a provider is given: the user's fields, and the options over them. */
  options: AuthOptions & { environment: string; userIdentifier: string };
  fields: Record<string, unknown>;
  folder: string;
  /** The name of its session's file in the folder; undefined for a session of one test, which is not stored. */
  file: string | undefined;
}

/** `baseURL` is Playwright's, where the caller knows it. */
export function accountOf(settings: Settings, given: AuthOptions = {}, baseURL?: string): Account {
  const { config, provider, storageDir } = settings;
  const asked: AuthOptions = {
    ...definedOnly({ environment: config.environment, userIdentifier: config.defaultUser }),
    ...definedOnly(checked(given)),
  };
  const environment = provider?.getEnvironment?.(asked) ?? asked.environment ?? (process.env.TEST_ENV || 'local');
  const userIdentifier = provider?.getUserIdentifier?.(asked) ?? asked.userIdentifier ?? 'default';
  const fields = (config.users && Object.hasOwn(config.users, userIdentifier) && config.users[userIdentifier]) || {};
  const named = { ...fields, ...asked, environment, userIdentifier };
  const baseUrl = chosenBaseUrl(settings, named) ?? baseURL ?? urlIn('BASE_URL');
  const authBaseUrl = named.authBaseUrl ?? urlIn('AUTH_BASE_URL');
  const options = { ...named, ...definedOnly({ baseUrl, authBaseUrl }) };
  return {
    settings,
    options,
    fields,
    folder: sessionFolder(storageDir, environment, userIdentifier),
    file: STATE_FILE,
  };
}

/** The base URL that the options or the provider ask for, in place of Playwright's. */
function chosenBaseUrl({ provider }: Settings, options: AuthOptions): string | undefined {
  return options.baseUrl ?? (provider?.getBaseUrl?.(options) || undefined);
}

/** Vite, for one, sets `BASE_URL` to a mere path. */
function urlIn(variable: string): string | undefined {
  const value = process.env[variable];
  return value && /^https?:/i.test(value) ? value : undefined;
}

/** The addresses at which an account's app is: the base URL first. None, where that is not known. */
export function homesOf({ settings, options }: Account, baseUrl = options.baseUrl): string[] {
  if (baseUrl === undefined) return [];
  const { origins = [] } = settings.config;
  const named = [declaredLoginOf(settings)?.path, Object.getOwnPropertyDescriptor(settings.config, 'validate')?.value];
  return [baseUrl, ...origins, ...named].filter((url) => typeof url === 'string' && URL.canParse(url));
}

/** Every user that the config names. */
export function declaredUsers({ config: { users = {}, defaultUser, pool = [] } }: Settings): string[] {
  return [...new Set([...Object.keys(users), ...(defaultUser === undefined ? pool : [defaultUser])])];
}

/** `named` over `current`. The password in `current` is that user's, and is never tried on another. */
export function switchUser({ config }: Settings, current: AuthOptions, named: AuthOptions): AuthOptions {
  const owner = current.userIdentifier ?? config.defaultUser ?? 'default';
  const isSame = (named.userIdentifier ?? owner) === owner;
  return { ...current, ...(!isSame && { userPassword: undefined }), ...definedOnly(named) };
}

export function describeAccount({ options }: Account): string {
  return `${JSON.stringify(options.userIdentifier)} in environment ${JSON.stringify(options.environment)}`;
}

/** A salted digest of what the account logs in with, as `<salt>:<digest>`. */
export function credentialsOf({ settings, options, fields }: Account, salt = randomBytes(8).toString('hex')): string {
  const facts = [
    fields,
    options.userPassword,
    options.authBaseUrl,
    declaredLoginOf(settings),
    ...(settings.config.token ? [settings.config.token] : []),
  ];
  return `${salt}:${createHmac('sha256', salt).update(JSON.stringify(facts)).digest('hex')}`;
}

export function hasCredentials(account: Account, stored: string): boolean {
  return credentialsOf(account, stored.split(':')[0]) === stored;
}

function checked(given: AuthOptions): AuthOptions {
  if (typeof given !== 'object' || given === null) {
    throw new PwlabsError(
      `the auth options must be an object (got ${given === null ? 'null' : `a ${typeof given}`}).`,
      {
        cure: "Write them as { userIdentifier: 'admin' }.",
      },
    );
  }
  const wrong = OPTIONS.find((key) => given[key] !== undefined && typeof given[key] !== 'string');
  if (wrong)
    throw new PwlabsError(`the auth option ${wrong} must be a string, or left out (got ${typeof given[wrong]}).`);
  if (!SCOPES.includes(given.sessionScope)) {
    const got = JSON.stringify(given.sessionScope);
    throw new PwlabsError(`the auth option sessionScope must be "shared", "worker" or "test" (got ${got}).`);
  }
  return given;
}
