import { memoize } from '../../shared/memoize.js';
import { type Fetches, fetches, type Resource, visits } from '../coverage/journal.js';
import { STYLE_SHEET } from '../mapping/imports.js';
import type { Ledger } from '../mapping/ledger.js';
import { bundleMatcher, filesBehind, PAGE } from '../mapping/resources.js';
import type { Records } from './records.js';
import type { ServerWork } from './work.js';

/** What the pages of one test loaded. */
export interface PageLoads extends Pick<Fetches, 'testId' | 'urls'> {
  /** The keys of its scripts. */
  scripts: Set<string>;
  /** The keys of the style sheets that led to no file. */
  bundles: Set<string>;
  /** The host names of its documents. */
  sites: Set<string>;
  /** One of its documents led to no file. */
  hasUnknownPage: boolean;
}

/** Credits each test with the scripts that its pages ran, and the files that they fetched. */
export async function creditPages(scratchDir: string, ledger: Ledger, records: Records): Promise<PageLoads[]> {
  const loads = new Map<string, PageLoads>();
  const loadsOf = (testId: string): PageLoads => {
    const own = loads.get(testId) ?? {
      testId,
      urls: [],
      scripts: new Set(),
      bundles: new Set(),
      sites: new Set(),
      hasUnknownPage: false,
    };
    loads.set(testId, own);
    return own;
  };
  for await (const { testId, scripts } of visits.read(scratchDir)) {
    records.add(testId, [ledger.coverageOf(scripts)]);
    for (const [key] of scripts) loadsOf(testId).scripts.add(key);
  }

  const filesOf = memoize((json) => filesBehind(JSON.parse(json) as Resource, ledger));
  const servedAsTheyAre = new Set<string>();
  for await (const { testId, resources, urls } of fetches.read(scratchDir)) {
    const own = loadsOf(testId);
    own.urls = own.urls.concat(urls);
    const files = resources.flatMap((resource) => {
      const found = filesOf(JSON.stringify(resource));
      if (found.length === 0 && resource.sheet) own.bundles.add(resource.sheet);
      own.hasUnknownPage ||= found.length === 0 && resource.isDocument;
      if (resource.isDocument) own.sites.add(new URL(resource.url).hostname);
      if (resource.isDocument && resource.content)
        for (const file of ledger.locator.byDigest(resource.content)) servedAsTheyAre.add(file);
      return found;
    });
    records.add(testId, [ledger.whole(files)]);
  }

  // A page that a server changes is known only at its own address, and may be what it answers at any other.
  const changed = ledger.whole([...records.files()].filter((file) => PAGE.test(file) && !servedAsTheyAre.has(file)));
  for (const { testId, hasUnknownPage } of loads.values()) if (hasUnknownPage) records.add(testId, [changed]);
  return [...loads.values()];
}

/** Credits each test with the style sheets, among `files`, that seem to be part of a bundle which its pages loaded. */
export function creditBundles(
  scratchDir: string,
  ledger: Ledger,
  records: Records,
  pages: readonly PageLoads[],
  files: Iterable<string>,
): void {
  const sheets = [...new Set(files)].filter((file) => STYLE_SHEET.test(file));
  const mayBeIn = bundleMatcher(scratchDir, ledger.locator);
  const partsOf = memoize((bundle) => ledger.whole(sheets.filter((file) => mayBeIn(file, bundle))));
  for (const { testId, bundles } of pages) if (bundles.size > 0) records.add(testId, [...bundles].map(partsOf));
}

/**
 * Credits a file that pages loaded to the other tests that asked a server for it: through a service worker, by an API
 * request, as a download, or in a browser that gives no coverage.
 */
export function creditOtherAskers({ ledger, answers, askersOf }: ServerWork, records: Records): void {
  const inPages = records.files();
  const asked = new Map([...records.byTest.keys()].map((id): [string, string[][]] => [id, []]));
  for (const address of new Set(answers.map((answer) => answer.address))) {
    const namesakes = ledger.locator.byPath(address).filter((file) => inPages.has(file));
    const askers = namesakes.length > 0 ? askersOf(address) : [];
    for (const id of askers === 'all' ? asked.keys() : askers) asked.get(id)?.push(namesakes);
  }
  for (const [id, wanted] of asked) {
    const loaded = new Set(ledger.filesIn(records.get(id)));
    const missing = wanted.filter((namesakes) => !namesakes.some((file) => loaded.has(file))).flat();
    if (missing.length > 0) records.add(id, [ledger.whole(missing)]);
  }
}
