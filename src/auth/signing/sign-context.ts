import type { BrowserContext, BrowserContextOptions, CDPSession, HTTPCredentials, Page, Route } from '@playwright/test';
import { withoutSteps } from '../../playwright/insides/unrecorded.js';
import { attempt } from '../../shared/attempt.js';
import { memoize } from '../../shared/memoize.js';
import { settingsOf } from '../settings.js';
import type { Grant } from '../types.js';
import { prepareNewPages, type Release } from './pages.js';
import { seedStorage } from './seed-storage.js';
import { isAt, type Signature, signatureOf, signRequest, takesAuthorization } from './sign-request.js';

type Reach = Pick<BrowserContextOptions, 'baseURL' | 'httpCredentials'>;

/** What ends the sending of a context's header. */
const signed = new WeakMap<BrowserContext, Release>();

/** Gives a context the parts of a session that `storageState` cannot carry. A later call replaces the header. */
export async function signContext(
  context: BrowserContext,
  grant: Grant,
  { baseURL, httpCredentials }: Reach,
): Promise<Release> {
  const header = signatureOf(grant, settingsOf().config);
  const stopHeader = async (): Promise<void> => {
    await signed.get(context)?.();
    signed.delete(context);
  };
  const releases: Release[] = [];
  for (const entry of grant.sessionStorage ?? [])
    releases.push(await seedStorage(context, { area: 'sessionStorage', ...entry }));
  await stopHeader();
  signRequest(context.request, header, baseURL);
  const gates = takesAuthorization(header) ? [httpCredentials ?? []].flat() : [];
  if (header?.inBrowser) signed.set(context, await sendHeader(context, header, gates));
  return async () => {
    signRequest(context.request, undefined);
    await stopHeader();
    for (const release of releases.toReversed()) await release();
  };
}

/**
 * Adds a header to the browser's requests to some origins. A header that a route adds follows redirects to any origin,
 * and is lost when a test's own route continues first. So Chromium adds it hop by hop, below the routes; until it
 * does (a popup's first requests), and in other browsers, the context's signed `request` fetches for the page.
 */
async function sendHeader(context: BrowserContext, header: Signature, gates: HTTPCredentials[]): Promise<Release> {
  const served = new Map<Page, CDPSession>();
  const isOwn = ({ href }: URL): boolean => isAt(header, href);
  const relay = async (route: Route): Promise<void> => {
    // A service worker's request has no page, and a popup's first has none yet.
    const page = attempt(() => route.request().frame().page());
    if (page && served.has(page)) return route.fallback();
    const response = await context.request.fetch(route.request(), { timeout: 0 }).catch(() => undefined);
    // The page may have closed meanwhile.
    await (response ? route.fulfill({ response }) : route.abort()).catch(() => {});
  };
  await context.route(isOwn, relay);

  const attach = memoize(async (page: Page): Promise<void> => {
    if (context.browser()?.browserType().name() !== 'chromium') return;
    // It fails for a page that closes at once; the route serves any other.
    const devTools = await intercept(page, header, gates).catch(() => undefined);
    if (devTools) served.set(page, devTools);
  });
  const stop = prepareNewPages(context, attach);
  await Promise.all(context.on('page', attach).pages().map(attach));
  return async () => {
    stop();
    context.off('page', attach);
    await withoutSteps(context, () =>
      Promise.allSettled([context.unroute(isOwn, relay), ...[...served.values()].map((devTools) => devTools.detach())]),
    );
  };
}

/**
 * Where a gate answers the token with a Basic challenge, the browser is sent there again with the gate's credentials.
 * Playwright offers those once for each request, and the token has then taken their place.
 */
async function intercept(page: Page, header: Signature, gates: HTTPCredentials[]): Promise<CDPSession> {
  const devTools = await page.context().newCDPSession(page);
  const gated = new Set<string>();
  devTools.on('Fetch.requestPaused', ({ requestId, request, responseStatusCode, responseHeaders = [] }) => {
    const own = Object.entries(request.headers).map(([name, value]) => ({ name, value }));
    const gate = gates.find(({ origin }) => !origin || origin.toLowerCase() === new URL(request.url).origin);
    const isGated = gate && gated.has(request.url);
    const isChallenge = responseHeaders.some(({ name, value }) => /^www-authenticate basic/i.test(`${name} ${value}`));
    let answer: Promise<unknown>;
    if (gate && !isGated && responseStatusCode === 401 && isChallenge) {
      gated.add(request.url);
      // With no body, Chromium would not follow it.
      const responseHeaders = [{ name: 'location', value: request.url }];
      answer = devTools.send('Fetch.fulfillRequest', { requestId, responseCode: 307, responseHeaders, body: '' });
    } else {
      const hasOwn = own.some(({ name }) => name.toLowerCase() === header.name.toLowerCase());
      const isAdded = isAt(header, request.url) && !hasOwn && responseStatusCode === undefined;
      const value = isGated
        ? `Basic ${Buffer.from(`${gate.username}:${gate.password}`).toString('base64')}`
        : header.value;
      const headers = isAdded ? [...own, { name: header.name, value }] : undefined;
      const interceptResponse = isAdded && gate !== undefined;
      answer = devTools.send('Fetch.continueRequest', { requestId, headers, interceptResponse });
    }
    // The request may have been cancelled meanwhile.
    answer.catch(() => {});
  });
  await devTools.send('Fetch.enable', { patterns: header.origins.map((origin) => ({ urlPattern: `${origin}/*` })) });
  return devTools;
}
