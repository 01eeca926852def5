import type { Browser } from '@playwright/test';
import { type Disturbance, REMOTE, type Tools } from '../disturbance.js';
import { Gate, type Request } from './gate.js';

/** Of documents, only what a form posts. */
const HELD_TYPES = ['XHR', 'Fetch', 'Script', 'Document'] as const;

/** The page's calls and scripts, and the test's own requests, arrive late and out of order. */
export function slowNetwork(tools: Tools): Disturbance {
  let gate: Gate | undefined;
  return {
    limit({ name, isRemote }) {
      if (isRemote) return REMOTE;
      return name === 'chromium' ? undefined : `holding a page's requests needs Chromium, and this is ${name}`;
    },
    onBrowser: (browser) => pauseRequests(browser, (request) => gate?.hold(request) ?? false),
    onTest() {
      const own = new Gate(tools);
      gate = own;
      return { intercept: (call, send) => own.intercept(call, send), end: () => own.end(), settle: () => own.settle() };
    },
  };
}

/**
 * Offers each request to `hold` before it is sent; held any later, a save that the page abandons would still be made.
 * A route would not do: a test's own bypasses it, and it turns the cache off. The browser's session also sees popups.
 */
async function pauseRequests(browser: Browser, hold: (request: Request) => boolean): Promise<void> {
  const session = await browser.newBrowserCDPSession();
  const awaited = new Map<string, (handOn: (() => void) | undefined) => void>();
  /** Gives false for a request that the page has given up. */
  const resume = (requestId: string, interceptResponse = false): Promise<boolean> =>
    session.send('Fetch.continueRequest', { requestId, ...(interceptResponse && { interceptResponse }) }).then(
      () => true,
      () => false,
    );

  session.on('Fetch.requestPaused', ({ requestId, request: { method, url }, resourceType, redirectedRequestId }) => {
    const answered = awaited.get(requestId);
    if (answered) {
      awaited.delete(requestId);
      return answered(() => void resume(requestId));
    }
    const kind = resourceType === 'Script' ? 'script' : 'call';
    const send: Request['send'] = () =>
      new Promise((resolve) => {
        awaited.set(requestId, resolve);
        void resume(requestId, true).then((isSent) => isSent || resolve(undefined));
      });
    const isLetBe = redirectedRequestId || method === 'OPTIONS' || (resourceType === 'Document' && method === 'GET');
    if (isLetBe || !hold({ kind, method, url, send })) void resume(requestId);
  });
  await session.send('Fetch.enable', { patterns: HELD_TYPES.map((resourceType) => ({ resourceType })) });
}
