import type { BrowserContext, Page, Response } from '@playwright/test';
import { currentTest } from '../../playwright/workers/test-events.js';
import { isPrefetch } from '../server/next.js';
import { digestOf, fetches, type Resource } from './journal.js';
import type { ScriptStore } from './scripts.js';

/** A body that is still on its way when its page closes is not waited for beyond this. */
const BODY_MS = 500;
const MAX_BODY_BYTES = 8 * 2 ** 20;
/** A build renames files of these kinds, and a server gives a page any address, so they are known by their content. */
const KNOWN_BY_CONTENT = /^(document|stylesheet|image|font|manifest|texttrack)$/;

interface Fetched {
  resources: Set<Resource>;
  urls: Set<string>;
  /** The last test that the context was open for. */
  testId: string | undefined;
  isClosed: boolean;
}

/** Follows what the pages of one worker fetch besides scripts, and which addresses they show. */
export class Responses {
  private readonly contexts = new Set<Fetched>();
  /** By URL and version. A body is read once, but for a document's, which may differ each time. */
  private readonly known = new Map<string, Resource>();
  private readonly reading = new Set<Promise<void>>();

  constructor(
    private readonly scratchDir: string,
    private readonly store: ScriptStore,
  ) {}

  watch(context: BrowserContext): void {
    const fetched: Fetched = { resources: new Set(), urls: new Set(), testId: currentTest()?.testId, isClosed: false };
    this.contexts.add(fetched);
    // A router shows a page that it has prefetched with no further request.
    const watchPage = (page: Page): Page => page.on('framenavigated', (frame) => addUrl(fetched, frame.url()));
    context.on('page', watchPage).pages().forEach(watchPage);
    context.on('request', (request) => isPrefetch(request.headers()) || addUrl(fetched, request.url()));
    context.on('response', (response) => {
      if (response.request().resourceType() !== 'script' && isWeb(response.url()))
        fetched.resources.add(this.resourceOf(response));
    });
    context.once('close', () => Object.assign(fetched, { isClosed: true }));
  }

  /** Waits a moment for the bodies that are being read. */
  async settled(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const reading = [...this.reading];
    this.reading.clear();
    await Promise.race([Promise.all(reading), new Promise((resolve) => (timer = setTimeout(resolve, BODY_MS)))]);
    clearTimeout(timer);
  }

  /** All that a context has fetched so far counts: in one that tests share, a test rests on the earlier ones. */
  endTest(testId: string): void {
    for (const fetched of this.contexts) {
      fetched.testId = testId;
      if (!fetched.isClosed) this.write(fetched);
    }
  }

  /** Writes down the contexts that have been closed. */
  flush(): void {
    for (const fetched of this.contexts) if (fetched.isClosed && this.contexts.delete(fetched)) this.write(fetched);
  }

  private write({ testId, resources, urls }: Fetched): void {
    if (testId) fetches.write(this.scratchDir, { testId, resources: [...resources], urls: [...urls] });
  }

  private resourceOf(response: Response): Resource {
    const [url, type] = [response.url(), response.request().resourceType()];
    const isDocument = type === 'document';
    const { etag, 'content-length': size } = response.headers();
    // One address may give each test another file, as by a cookie.
    const key = `${url} ${etag ?? size}`;
    const resource = (isDocument ? undefined : this.known.get(key)) ?? { url, isDocument };
    this.known.set(key, resource);
    const isFile = KNOWN_BY_CONTENT.test(type) || (type !== 'media' && /\.\w+$/.test(new URL(url).pathname));
    const isSmall = !(Number(size) > MAX_BODY_BYTES);
    if (!resource.content && isFile && isSmall && response.status() === 200) {
      const read = async (): Promise<void> => {
        const body = await response.body();
        const content = digestOf(body);
        if (type === 'stylesheet') resource.sheet = await this.store.addSheet(url, content.hash, body.toString());
        resource.content = content;
      };
      // The page may be gone first. The resource is then known by its address, and the next page is asked again.
      this.reading.add(read().catch(() => {}));
    }
    return resource;
  }
}

function addUrl({ urls }: Fetched, url: string): void {
  if (isWeb(url)) urls.add(url.replace(/[?#].*/s, ''));
}

function isWeb(url: string): boolean {
  return /^(https?|file):/.test(url);
}
