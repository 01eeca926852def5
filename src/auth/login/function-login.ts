import type { APIRequestContext, APIResponse, BrowserContext, Page, Response } from '@playwright/test';
import { playwright } from '../../playwright/workers/runtime.js';
import { PwlabsError } from '../../shared/errors.js';
import { lazy } from '../../shared/lazy.js';
import { type Account, homesOf } from '../accounts/account.js';
import { completeState, mergeStates } from '../sessions/state.js';
import type { Grant, LoginFunction, StorageItem } from '../types.js';
import { grantOfToken } from './declared-login.js';
import { contextOf, type Defer } from './guarded.js';
import { checkLastPage } from './last-page.js';
import { contextOptions, launchBrowser, type Site } from './site.js';

export interface Outcome extends Grant {
  /** Where a browser was used: the names of the cookies that a server other than the app's has set. */
  foreignCookies?: Set<string>;
}

/** Calls the config's login function, and takes what it leaves in its request context and its browser. */
export async function functionLogin(
  login: LoginFunction,
  account: Account,
  site: Required<Site>,
  defer: Defer,
): Promise<Outcome> {
  const { baseUrl, authBaseUrl = baseUrl } = account.options;
  const replies: (APIResponse | Response)[] = repliesOf(site.request, defer);
  let context: BrowserContext | undefined;
  const page = lazy(async (): Promise<Page> => {
    const launching = launchBrowser(site);
    defer(async () => (await launching).close());
    if (site.use.testIdAttribute) playwright().selectors.setTestIdAttribute(site.use.testIdAttribute);
    context = await (await launching).newContext(contextOptions(site, authBaseUrl, await site.request.storageState()));
    context.on('response', (reply) => /document|fetch|xhr/.test(reply.request().resourceType()) && replies.push(reply));
    return context.newPage();
  });
  const result = await login({ ...contextOf(account, site.request), page });

  let state = await site.request.storageState();
  if (context) state = mergeStates(state, await context.storageState({ indexedDB: true }));
  const sessionStorage = context && (await sessionStorageOf(context));
  if (typeof result === 'string') {
    const issuer = result ? await firstWith(result, replies) : undefined;
    return { ...grantOfToken(result, {}, state, baseUrl, issuer), sessionStorage };
  }
  const last = replies.at(-1);
  if (!result && !context && last && !('request' in last)) await checkLastPage(last, account);
  if (result && ('cookies' in result || 'origins' in result))
    state = mergeStates(state, completeState(result, baseUrl));
  if (state.cookies.length + state.origins.length > 0 || sessionStorage?.length)
    return { state, sessionStorage, foreignCookies: context && (await foreignCookiesIn(replies, homesOf(account))) };
  throw new PwlabsError('the login function ended with no cookie, no storage and no token.', {
    cure: 'Check the credentials, wait in the function until the login has finished, and return the token if there is one.',
  });
}

/** A list that grows by each reply that a request context gets. */
function repliesOf(request: APIRequestContext, defer: Defer): APIResponse[] {
  const replies: APIResponse[] = [];
  const fetch: APIRequestContext['fetch'] = request.fetch.bind(request);
  request.fetch = async (target, options) => {
    const reply = await fetch(target, options);
    replies.push(reply);
    return reply;
  };
  defer(async () => Object.assign(request, { fetch }));
  return replies;
}

/** The address of the first reply to `request` that holds a token. A page's replies are not read: one may never end. */
async function firstWith(token: string, replies: readonly (APIResponse | Response)[]): Promise<string | undefined> {
  for (const reply of replies) {
    const body = 'request' in reply ? '' : await reply.text().catch(() => '');
    if ([body, ...Object.values(reply.headers())].some((text) => text.includes(token))) return reply.url();
  }
  return undefined;
}

async function foreignCookiesIn(
  replies: readonly (APIResponse | Response)[],
  homes: readonly string[],
): Promise<Set<string>> {
  const origins = homes.map((home) => new URL(home).origin);
  const names = new Set<string>();
  for (const reply of replies) {
    const isHome = origins.includes(new URL(reply.url()).origin);
    for (const { name, value } of await Promise.resolve(reply.headersArray()).catch(() => [])) {
      if (name.toLowerCase() === 'set-cookie') names[isHome ? 'delete' : 'add'](value.split('=', 1).join().trim());
    }
  }
  return names;
}

async function sessionStorageOf(context: BrowserContext): Promise<Grant['sessionStorage']> {
  const pages = context.pages().filter((page) => page.url().startsWith('http'));
  const read = (page: Page): Promise<{ origin: string; items: StorageItem[] }> =>
    page.evaluate(() => ({
      origin: location.origin,
      items: Object.entries<string>(sessionStorage).map(([name, value]) => ({ name, value })),
    }));
  return (await Promise.all(pages.map(read))).filter(({ items }) => items.length > 0);
}
