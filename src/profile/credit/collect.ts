// Joins what the browsers, the servers and the workers ran and read into one record for each test.

import type { RunInfo } from '../../contract/run.js';
import { memoize } from '../../shared/memoize.js';
import * as journal from '../coverage/journal.js';
import { importFinder } from '../mapping/imports.js';
import { type Coverage, join, Ledger } from '../mapping/ledger.js';
import { Locator } from '../mapping/locate.js';
import { creditBundles, creditOtherAskers, creditPages } from './pages.js';
import { type Credit, Periods, type RecordedTest } from './periods.js';
import { readCredits } from './reads.js';
import { Records, type Sets } from './records.js';
import { serverCredits } from './servers.js';
import { findUnmapped, mayBeInUnmapped, type Unmapped } from './unmapped.js';
import { askersFinder, type ServerWork, usersFinder } from './work.js';

export interface Collected {
  /** In the order that they were met. */
  files: string[];
  functions: string[][];
  /** By test id. */
  tests: Map<string, Sets>;
  /** How many files of the repository the scripts of the pages led to. */
  mappedInBrowser: number;
  unmapped: Unmapped;
  /** The web servers that ran code of the repository, by their places in the config. */
  servers: Set<number | undefined>;
  /** The requests that recorded processes answered. */
  answers: journal.Answer[];
  /** The URLs that pages asked for. */
  urls: Set<string>;
  /** Some of a server's work was credited to tests of several workers. */
  overlaps: boolean;
}

type Importer = ReturnType<typeof importFinder>;

export async function collectCoverage(
  { dir, scratchDir }: Pick<RunInfo, 'dir' | 'scratchDir'>,
  repositoryFiles: readonly string[],
  tests: readonly RecordedTest[],
): Promise<Collected> {
  const ledger = new Ledger(scratchDir, new Locator(dir, repositoryFiles));
  const records = new Records(
    ledger,
    tests.map(({ id }) => id),
  );
  const importedBy = importFinder(ledger.locator);

  const pages = await creditPages(scratchDir, ledger, records);
  const loadedByPages = records.files();
  const inPages = new Set([...loadedByPages, ...importedBy(loadedByPages)]);
  const scripts = new Set(pages.flatMap((page) => [...page.scripts]));
  const mappedInBrowser = ledger.loadOf([...scripts]).loaded.size;

  const linesOf = <Line>(kind: journal.Journal<Line>): Promise<Line[]> => journal.linesOf(kind, scratchDir);
  const [slices, answers] = [await linesOf(journal.slices), await linesOf(journal.answers)];
  const periods = new Periods(await linesOf(journal.periods), tests);
  const [askersOf, usersOf] = [askersFinder(answers, pages, periods), usersFinder({ slices, answers, periods })];
  const work: ServerWork = { ledger, slices, answers, periods, askersOf, usersOf };
  const [byServers, byWorkers] = [await linesOf(journal.serverReads), await linesOf(journal.workerReads)];
  const reads = { byServers, byWorkers, imports: await linesOf(journal.workerImports), inPages, tests };
  creditOtherAskers(work, records);
  records.credit([...serverCredits(work), ...readCredits(work, reads, importedBy)]);

  addImports(ledger, records, importedBy);
  const unmapped = findUnmapped(ledger, pages, slices);
  // The code that imports a bundled style sheet may run only in another shard. Where it is unmapped, it shows in none.
  const mayRunElsewhere = unmapped.inBrowser.size === 0 && pages.some(({ bundles }) => bundles.size > 0);
  creditBundles(scratchDir, ledger, records, pages, [
    ...records.files(),
    ...(mayRunElsewhere ? importedBy(repositoryFiles) : []),
  ]);

  if (unmapped.inBrowser.size + unmapped.inServers.size > 0) {
    const ranOne = pages.filter((page) => [...page.scripts].some((key) => unmapped.inBrowser.has(key)));
    const blind: Credit[0] = unmapped.inServers.size > 0 ? 'all' : ranOne.map(({ testId }) => testId);
    records.credit([[blind, ledger.whole(mayBeInUnmapped(ledger, records.files(), importedBy, unmapped))]]);
  }

  const ownWork = slices.filter((slice) => ledger.loadOf(slice.scripts.map(([key]) => key)).loaded.size > 0);
  return {
    files: ledger.files,
    functions: ledger.functions,
    tests: records.byTest,
    mappedInBrowser,
    unmapped,
    servers: new Set(ownWork.map(({ server }) => server)),
    answers,
    urls: new Set(pages.flatMap(({ urls }) => urls)),
    overlaps: ownWork.some(
      ({ from, to, isFirst }) => !isFirst && new Set(periods.during(from, to).map(({ worker }) => worker)).size > 1,
    ),
  };
}

/** Adds to each record the files that its files import, and that no script has shown. */
function addImports(ledger: Ledger, records: Records, importedBy: Importer): void {
  // A minifier folds such a function into its callers, and may leave nothing else of the file.
  const foldedIn = memoize((file): Coverage => {
    const constant = ledger.spansOf(file).filter(({ isConstant }) => isConstant);
    return ledger.named(new Map([[file, new Set(constant.map(({ name }) => name))]]));
  });
  const added = new Map<string, Coverage>();
  for (const [id, { loaded }] of records.byTest) {
    if (!added.has(loaded)) {
      const files = new Set(ledger.filesIn(records.get(id)));
      added.set(loaded, join([...importedBy(files)].filter((file) => !files.has(file)).map(foldedIn)));
    }
    records.add(id, [added.get(loaded) as Coverage]);
  }
}
