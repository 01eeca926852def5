// What can be told of the logins from the two configs alone.
import type { Layout, ProjectLayout } from '../../playwright/layout/layout.js';
import { formatKeys, mapLeaves, valueAt } from '../../shared/values.js';
import { type Account, accountOf, declaredUsers, switchUser } from '../accounts/account.js';
import { declaredLoginOf, type Settings } from '../settings.js';
import { NO_BASE_URL } from './login-error.js';

const PASSWORD = /pass(word|wd)?$|pwd?$/i;

export interface Obstacle {
  finding: string;
  cure: string;
  /** The user that it stops; undefined for all. */
  user?: string;
  /** No login can get past it. Otherwise it is most likely a mistake. */
  isCertain: boolean;
}

/**
 * What stands in the way of the declared users. Without a layout, nothing is said of the base URL. `exported` is what
 * containers will add to the environment.
 */
export function obstaclesOf(
  settings: Settings,
  layout: Layout | undefined,
  exported: NodeJS.ProcessEnv = {},
): Obstacle[] {
  const projects: Pick<ProjectLayout, 'use'>[] = layout?.projects.filter(({ isSignedOut }) => !isSignedOut) ?? [
    { use: {} },
  ];
  if (settings.provider || projects.length === 0) return [];
  const accountsOf = (userIdentifier: string | undefined): Account[] =>
    projects.map(({ use: { authOptions = {}, baseURL = process.env.PLAYWRIGHT_TEST_BASE_URL } }) =>
      accountOf(settings, switchUser(settings, authOptions, { userIdentifier }), baseURL),
    );
  const users = declaredUsers(settings);
  const obstacles = users.flatMap((user) => unsetFields(user, accountsOf(user)));

  const { path = '' } = declaredLoginOf(settings) ?? {};
  const hasBaseUrl =
    exported.BASE_URL ||
    exported.PLAYWRIGHT_TEST_BASE_URL ||
    [undefined, ...users].flatMap(accountsOf).some(({ options }) => options.baseUrl);
  if (layout && path && !/^(https?:|\{)/i.test(path) && !hasBaseUrl) {
    const finding = `auth.login.path is "${path}", and the Playwright config has no baseURL.`;
    obstacles.push({ finding, cure: NO_BASE_URL, isCertain: !layout.mayGetBaseUrl });
  }
  return obstacles;
}

/** `accounts` are the user's in each project, whose `authOptions` may add fields. */
function unsetFields(user: string, accounts: readonly Account[]): Obstacle[] {
  const [first] = accounts;
  if (!first) return [];
  const { settings, fields } = first;
  const login = declaredLoginOf(settings);
  const needed: string[] = [];
  mapLeaves([login?.body, login?.headers], (text) =>
    needed.push(...(/^\{(\w+)\}$/.exec(String(text))?.slice(1) ?? [])),
  );
  // Any other field may be an optional one, which is just not sent.
  const passwords = Object.keys(fields).filter(
    (name) => PASSWORD.test(name) && (!login?.body || needed.includes(name)),
  );

  return [...new Set([...needed, ...passwords])].flatMap((name) => {
    const values = accounts.map(({ options }) => valueAt(options, [name]));
    const isUnset = values.every((value) => value === undefined);
    // A CI system gives an empty text for a secret that it does not have.
    const isEmpty = passwords.includes(name) && values.every((value) => value === '');
    if (!isUnset && !isEmpty) return [];
    return {
      finding: `${formatKeys(['auth', 'users', user, name])} is ${isUnset ? 'not set' : 'empty'}.`,
      cure: 'Set it, or the variable that it is read from.',
      user,
      isCertain: isUnset && login !== undefined,
    };
  });
}
