// Decides which tests rest on a file that was read. Code may keep what it has read, so they can be more than the test
// that was running.

import path from 'node:path';
import { unescape as unescapeUrl } from 'node:querystring';
import { groupBy } from '../../shared/group-by.js';
import { memoize } from '../../shared/memoize.js';
import type { Import, Read } from '../coverage/journal.js';
import { PAGE } from '../mapping/resources.js';
import { readsAFileTwice, serverCacheFinder, type TestCode, testCodeOf } from './caches.js';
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
  // Nothing shows which functions ran of a script that was read, or of those that it imports.
  const coverageOf = memoize((file) => ledger.whole([file, ...importedBy([file])]));
  const creditsOf = (all: readonly Read[], testsFor: (read: Read) => Tests[]): Credit[] =>
    all.flatMap((read) => {
      const file = fileOf(read);
      if (file === undefined) return [];
      const users = (reads.inPages.has(file) && forPages(work, read)) || testsFor(read);
      return users.map((tests): Credit => [tests, coverageOf(file)]);
    });
  const code = testCodeOf(work, reads.tests, importedBy);
  // Between tests, a worker imports the specs. The code graph follows those imports more exactly.
  const lateImports = reads.imports.flatMap((late): Credit[] => {
    const [file, [period]] = [fileOf(late), periods.during(late.at, late.at, late.pid)];
    if (!file) return [];
    const importer = late.computedBy && ledger.locator.onDisk(late.computedBy);
    const isKept = importer && (!period?.isTest || code.hasState(importer) || code.hasWorkerFixture(importer));
    const users = [...(period?.isTest ? [period.testIds] : []), ...(isKept ? [code.usersOf(importer)] : [])];
    return users.map((tests) => [tests, coverageOf(file)]);
  });
  return [
    ...lateImports,
    ...creditsOf(reads.byServers, inServer(work, reads.byServers)),
    ...creditsOf(reads.byWorkers, inWorker(work, reads, code)),
  ];
}

/**
 * The pages that got a file have their own, exact record. Gives the other tests that rest on a read which was only to
 * serve or bundle it; undefined for any other read.
 */
function forPages({ askersOf }: ServerWork, { file, request, isByPackage, callers }: Read): Tests[] | undefined {
  if (request?.isByBrowser && isServedAsItIs(file, request.address)) return [];
  // A page may be served at any address, and changed on its way.
  if (!isByPackage || callers.length > 0 || PAGE.test(file)) return undefined;
  if (!request) return [];
  return request.isByBrowser ? [askersOf(request.address)] : undefined;
}

function isServedAsItIs(file: string, address: string): boolean {
  return unescapeUrl(address.replace(/\/$/, '/index.html')).endsWith(`/${path.basename(file)}`);
}

function inServer(work: ServerWork, reads: readonly Read[]): (read: Read) => Tests[] {
  const { periods, slices, askersOf, usersOf } = work;
  const ofCaches = serverCacheFinder(work, reads);
  const startUpEnds = new Map(slices.toSorted((a, b) => b.to - a.to).map(({ pid, to }) => [pid, to]));

  return (read) => {
    const { at, pid, file, request, isByPackage, isLoading } = read;
    if (request && isServedAsItIs(file, request.address)) return [askersOf(request.address)];
    if (isByPackage || isLoading || at < periods.start) return [usersOf(pid)];
    if (request) return [askersOf(request.address), ...ofCaches(read)];
    const isStartUp = at <= (startUpEnds.get(pid) ?? at);
    const running = periods.testsDuring(at, at);
    return [isStartUp || running.length === 0 ? usersOf(pid) : running, ...ofCaches(read)];
  };
}

function inWorker(
  { ledger, periods, askersOf }: ServerWork,
  { byWorkers, tests }: Reads,
  code: TestCode,
): (read: Read) => Tests[] {
  const stackOf = ({ site, chain }: Read): string => [site, ...chain].join('\n');
  // A worker's fixture and a cache read in one test of each worker, and never again.
  const readsInEachTest = new Set(
    groupBy(byWorkers, (read) => `${read.pid} ${stackOf(read)}`)
      .filter((same) => new Set(same.flatMap(({ at, pid }) => periods.during(at, at, pid))).size > 1)
      .map(([read]) => stackOf(read)),
  );
  const uncached = new Set(
    groupBy(byWorkers, stackOf)
      .filter(readsAFileTwice)
      .map(([read]) => stackOf(read)),
  );
  const bySpec = new Map(groupBy(tests, ({ spec }) => spec).map((some) => [some[0].spec, some.map(({ id }) => id)]));

  return (read) => {
    const { at, pid, file, request, callers, isLoading } = read;
    const files = callers.flatMap((caller) => ledger.locator.onDisk(caller) ?? []);
    const inSpec = files.flatMap((caller) => bySpec.get(caller) ?? []);
    const running = periods.testsDuring(at, at, pid);
    const isInTest = !isLoading && periods.during(at, at, pid)[0]?.isTest;
    const mayKeep = (caller: string): boolean =>
      code.hasState(caller) || (bySpec.has(caller) && code.hasWorkerFixture(caller));
    const ofCaches = uncached.has(stackOf(read)) ? [] : files.filter(mayKeep).map(code.usersOf);
    if (inSpec.length > 0) return [isInTest ? running : inSpec, ...ofCaches];
    const askers = request ? [askersOf(request.address)] : [];
    if (request && isServedAsItIs(file, request.address)) return askers;
    const isForTest = readsInEachTest.has(stackOf(read)) && !isLoading && running.length > 0;
    return [isForTest ? running : periods.testsDuring(at, Number.POSITIVE_INFINITY, pid), ...askers, ...ofCaches];
  };
}
