import { randomUUID } from 'node:crypto';
import type { BrowserContext, Page, Route } from '@playwright/test';
import type { Grant, StorageItem, TokenHeader } from '../types.js';
import { signRequest } from './sign-request.js';

type Seed = { area: 'localStorage' | 'sessionStorage'; origin: string; items: StorageItem[] };

const signed = new WeakMap<BrowserContext, { header: TokenHeader }>();

/** Gives a context the parts of a session that `storageState` cannot carry. */
export async function signContext(
  context: BrowserContext,
  { header, sessionStorage = [] }: Grant,
  baseURL?: string,
): Promise<void> {
  for (const entry of sessionStorage) await seedStorage(context, { area: 'sessionStorage', ...entry });
  signRequest(context.request, header, baseURL);
  if (header?.inBrowser) await sendHeader(context, header);
}

/** Fills an origin's storage in each tab, once: what the app then removes, as at a logout, stays removed. */
export async function seedStorage(context: BrowserContext, seed: Seed): Promise<void> {
  const marked = { ...seed, mark: `pwlabs-${randomUUID().slice(0, 8)}` };
  await context.addInitScript(fillOnce, marked);
  await Promise.all(context.pages().map((page) => page.evaluate(fillOnce, marked)));
}

/** Runs in the page. The mark is in the tab's name, which outlasts both a navigation and `clear()`. */
function fillOnce({ area, origin, items, mark }: Seed & { mark: string }): void {
  if (location.origin !== origin || window.top !== window || window.name.includes(mark)) return;
  window.name += mark;
  for (const { name, value } of items) window[area].setItem(name, value);
}

/**
 * Adds a header to the browser's requests to one origin. A header that a route adds follows redirects to any origin,
 * and is lost when a test's own route continues first. So Chromium adds it hop by hop, below the routes; until it
 * does (a popup's first requests), and in other browsers, the context's signed `request` fetches for the page.
 */
async function sendHeader(context: BrowserContext, header: TokenHeader): Promise<void> {
  const known = signed.get(context);
  if (known) {
    known.header = header;
    return;
  }
  const current = { header };
  signed.set(context, current);
  const served = new WeakSet<Page>();
  const relay = async (route: Route): Promise<void> => {
    const page = pageOf(route);
    if (page && served.has(page)) return route.fallback();
    const response = await context.request.fetch(route.request(), { timeout: 0 }).catch(() => undefined);
    // The page may have closed meanwhile.
    await (response ? route.fulfill({ response }) : route.abort()).catch(() => {});
  };
  await context.route((url) => url.origin === current.header.origin, relay);
  if (context.browser()?.browserType().name() !== 'chromium') return;

  const attaching = new WeakMap<Page, Promise<unknown>>();
  const attach = (page: Page): Promise<unknown> => {
    // It fails for a page that closes at once; the route serves any other.
    if (!attaching.has(page))
      attaching.set(
        page,
        intercept(page, current).then(
          () => served.add(page),
          () => {},
        ),
      );
    return attaching.get(page) as Promise<unknown>;
  };
  const newPage = context.newPage.bind(context);
  context.newPage = async () => {
    const page = await newPage();
    await attach(page);
    return page;
  };
  context.on('page', attach);
  await Promise.all(context.pages().map(attach));
}

async function intercept(page: Page, current: { header: TokenHeader }): Promise<void> {
  const devTools = await page.context().newCDPSession(page);
  devTools.on('Fetch.requestPaused', ({ requestId, request }) => {
    const { name, value, origin } = current.header;
    const own = Object.entries(request.headers).map(([name, value]) => ({ name, value }));
    const isWanted =
      new URL(request.url).origin === origin && !own.some((it) => it.name.toLowerCase() === name.toLowerCase());
    const headers = isWanted ? [...own, { name, value }] : undefined;
    // The request may have been cancelled meanwhile.
    devTools.send('Fetch.continueRequest', { requestId, headers }).catch(() => {});
  });
  await devTools.send('Fetch.enable', { patterns: [{ urlPattern: `${current.header.origin}/*` }] });
}

/** A service worker's request has no page, and a popup's first has none yet. */
function pageOf(route: Route): Page | undefined {
  try {
    return route.request().frame().page();
  } catch {
    return undefined;
  }
}
