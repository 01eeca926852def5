// A bundle with no source map may hold any file. A file that is recorded on the other side, such as a module that the
// server and the browser share, would then seem to be used only there.

import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { groupBy } from '../../shared/group-by.js';
import { isSource } from '../../shared/system/paths.js';
import type { Slice } from '../coverage/journal.js';
import type { Ledger, ScriptSummary } from '../mapping/ledger.js';
import type { PageLoads } from './pages.js';

const TEST_FILE = /\.(test|spec|setup|stories|bench)\.|(^|\/)(tests?|e2e|__tests__)\//;
const CLIENT_COMPONENT = /^\s*['"]use client['"]/m;

/** The scripts that may be the app's, and that have no source map. */
export interface Unmapped {
  /** By their keys. */
  inBrowser: Map<string, ScriptSummary>;
  inServers: Map<string, ScriptSummary>;
}

export function findUnmapped(ledger: Ledger, pages: readonly PageLoads[], slices: readonly Slice[]): Unmapped {
  const summariesOf = (keys: Iterable<string>): [string, ScriptSummary][] =>
    [...new Set(keys)].flatMap((key): [string, ScriptSummary][] => {
      const summary = ledger.summaryOf(key);
      return summary ? [[key, summary]] : [];
    });
  const hosts = new Set(pages.flatMap(({ sites }) => [...sites]));
  const ofApp = summariesOf(pages.flatMap(({ scripts }) => [...scripts])).filter(([, { url }]) =>
    hosts.has(new URL(url).hostname),
  );
  const root = pathToFileURL(ledger.locator.root() + path.sep).href;
  const ofServers = groupBy(slices, ({ server }) => server).map((own) =>
    summariesOf(own.flatMap(({ scripts }) => scripts.map(([key]) => key))).filter(([, { url }]) =>
      url.startsWith(root),
    ),
  );
  return {
    inBrowser: new Map(groupBy(ofApp, ([, { url }]) => new URL(url).host).flatMap(unmappedIfMost)),
    inServers: new Map(ofServers.flatMap(unmappedIfMost)),
  };
}

/** A build that makes source maps still leaves them out for a few small scripts of its own. */
function unmappedIfMost(scripts: readonly [string, ScriptSummary][]): [string, ScriptSummary][] {
  const sizeOf = (some: typeof scripts): number => some.reduce((sum, [, { size }]) => sum + size, 0);
  const unmapped = scripts.filter(([, { isUnmapped }]) => isUnmapped);
  return sizeOf(unmapped) > sizeOf(scripts) / 2 ? unmapped : [];
}

/** The recorded files that may be in an unmapped bundle too: those that unrecorded code imports, and client components. */
export function mayBeInUnmapped(
  { locator }: Ledger,
  recorded: ReadonlySet<string>,
  importedBy: (files: Iterable<string>) => Set<string>,
  { inBrowser }: Unmapped,
): string[] {
  const isAppCode = (file: string): boolean =>
    (isSource(file) || /\.(vue|svelte)$/.test(file)) && !TEST_FILE.test(file);
  const unrecorded = locator.files.filter((file) => isAppCode(file) && !recorded.has(file));
  const isClientComponent = (file: string): boolean =>
    isSource(file) && CLIENT_COMPONENT.test(locator.read(file) ?? '');
  const components = inBrowser.size > 0 ? [...recorded].filter(isClientComponent) : [];
  return [...components, ...importedBy([...unrecorded, ...components])].filter((file) => recorded.has(file));
}
