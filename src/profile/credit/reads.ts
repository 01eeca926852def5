// Decides which tests rest on a file that was read. Code may keep what it has read, so they can be more than the test
// that was running.

import path from 'node:path';
import { unescape as unescapeUrl } from 'node:querystring';
import { groupBy } from '../../shared/group-by.js';
import { memoize } from '../../shared/memoize.js';
import type { Import, Read } from '../coverage/journal.js';
import { PAGE } from '../mapping/resources.js';
import type { Credit, RecordedTest } from './periods.js';
import type { ServerWork } from './work.js';

type Tests = Credit[0];

export interface Reads {
  byServers: readonly Read[];
  byWorkers: readonly Read[];
  imports: readonly Import[];
  /** The files that some page loaded, and those that they import. */
  inPages: ReadonlySet<string>;
  tests: readonly RecordedTest[];
}

export function readCredits(work: ServerWork, reads: Reads, importedBy: (files: string[]) => Set<string>): Credit[] {
  const { ledger, periods } = work;
  const fileOf = ({ file }: Import): string | undefined => ledger.locator.onDisk(file);
  const matters = (read: Read): boolean => {
    const file = fileOf(read);
    return file !== undefined && !(reads.inPages.has(file) && isForPages(read));
  };
  // Nothing shows which functions ran of a script that was read, or of those that it imports.
  const coverageOf = memoize((file) => ledger.whole([file, ...importedBy([file])]));
  const creditsOf = (all: readonly Read[], testsOf: (atSite: Read[]) => (read: Read) => Tests[]): Credit[] =>
    groupBy(all.filter(matters), ({ pid, site }) => `${pid} ${site}`).flatMap((atSite) => {
      const testsFor = testsOf(atSite);
      return atSite.flatMap((read) => testsFor(read).map((tests): Credit => [tests, coverageOf(fileOf(read) ?? '')]));
    });
  // Between tests, a worker imports the specs. The code graph follows those imports more exactly.
  const lateImports = reads.imports.flatMap((late): Credit[] => {
    const [file, [period]] = [fileOf(late), periods.during(late.at, late.at, late.pid)];
    return file && period?.isTest ? [[period.testIds, coverageOf(file)]] : [];
  });
  return [
    ...lateImports,
    ...creditsOf(reads.byServers, (atSite) => inServer(work, atSite)),
    ...creditsOf(reads.byWorkers, (atSite) => inWorker(work, reads.tests, atSite)),
  ];
}

/** Whether a file was read only to be served or bundled. The pages that got it have their own, exact record. */
function isForPages({ file, request, isByPackage, callers }: Read): boolean {
  if (request?.isByBrowser && isServedAsItIs(file, request.address)) return true;
  // A page may be served at any address, and changed on its way.
  return isByPackage && !PAGE.test(file) && (request ? request.isByBrowser : callers.length === 0);
}

function isServedAsItIs(file: string, address: string): boolean {
  return unescapeUrl(address.replace(/\/$/, '/index.html')).endsWith(`/${path.basename(file)}`);
}

function inServer(
  { periods, slices, askersOf, usersOf }: ServerWork,
  atSite: readonly Read[],
): (read: Read) => Tests[] {
  const { pid, site, isNested } = atSite[0] as Read;
  const runs = slices.filter((slice) => slice.pid === pid && slice.sites.includes(site));
  const rereads = new Set(atSite.map(({ file }) => file)).size < atSite.length;
  const skipsRead = runs.some(({ from, to }) => !atSite.some(({ at }) => from <= at && at <= to));
  // A function that sometimes runs without reading, and never reads a file twice, is taken to cache.
  const ofCache =
    isNested && !rereads && skipsRead ? runs.flatMap(({ from, to }) => periods.testsDuring(from, to)) : [];

  return ({ at, file, request, isByPackage, isLoading }) => {
    if (request && isServedAsItIs(file, request.address)) return [askersOf(request.address)];
    if (isByPackage || isLoading) return [usersOf(pid)];
    if (request) return [askersOf(request.address), ofCache];
    const isStartUp = !slices.some((slice) => slice.pid === pid && slice.to < at);
    const running = periods.testsDuring(at, at);
    return [isStartUp || running.length === 0 ? usersOf(pid) : running, ofCache];
  };
}

function inWorker(
  { ledger, periods, askersOf }: ServerWork,
  tests: readonly RecordedTest[],
  atSite: readonly Read[],
): (read: Read) => Tests[] {
  // A worker's fixture and a cache read in one test, and never again.
  const readsInEachTest = new Set(atSite.flatMap(({ at, pid }) => periods.during(at, at, pid))).size > 1;

  return ({ at, pid, file, request, callers, isLoading }) => {
    const files = callers.map(ledger.locator.onDisk);
    const inSpec = tests.filter(({ spec }) => files.includes(spec)).map(({ id }) => id);
    const running = periods.testsDuring(at, at, pid);
    const isInTest = !isLoading && periods.during(at, at, pid)[0]?.isTest;
    if (inSpec.length > 0) return [isInTest ? running : inSpec];
    const askers = request ? [askersOf(request.address)] : [];
    if (request && isServedAsItIs(file, request.address)) return askers;
    const isForTest = readsInEachTest && !isLoading && running.length > 0;
    return [isForTest ? running : periods.testsDuring(at, Number.POSITIVE_INFINITY, pid), ...askers];
  };
}
