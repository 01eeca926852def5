import type { RunInfo } from '../../contract/run.js';
import { linesOf, periods, slices, visits } from '../coverage/journal.js';
import { creditOf } from '../server/credit.js';
import { addCalls, readCalls, writeCalls } from '../storage/calls.js';
import type { Entry } from '../storage/format.js';
import { decodeSet, encodeSet } from '../storage/index-set.js';
import { type Coverage, Ledger } from './ledger.js';
import { Locator } from './locate.js';

type Sets = Required<Pick<Entry, 'loaded' | 'ran' | 'calls'>>;

export interface Collected {
  /** In the order that they were met. */
  files: string[];
  functions: string[][];
  /** By test id. */
  tests: Map<string, Sets>;
  /** The addresses of scripts that led to no file. */
  unmapped: string[];
  /** The web servers that ran code of the repository, by their places in the config. */
  servers: Set<number>;
  /** Some of a server's work was credited to tests of several workers. */
  overlaps: boolean;
}

/** Joins what the browsers and the servers ran into one record for each test. */
export async function collectCoverage(
  run: Pick<RunInfo, 'dir' | 'scratchDir'>,
  repositoryFiles: readonly string[],
  results: readonly (Entry & { id: string })[],
): Promise<Collected> {
  const ledger = new Ledger(run.scratchDir, new Locator(run.dir, repositoryFiles));
  const tests: Collected['tests'] = new Map();
  // The sets stay as text, which takes a fraction of the memory.
  const add = (testId: string, more: readonly Coverage[]): void => {
    const known = tests.get(testId) ?? { loaded: '', ran: '', calls: '' };
    const { loaded, called } = join([
      { loaded: new Set(decodeSet(known.loaded ?? '')), called: readCalls(known, ledger.sizes) },
      ...more,
    ]);
    tests.set(testId, { loaded: encodeSet([...loaded].sort((a, b) => a - b)), ...writeCalls(called, ledger.sizes) });
  };
  for await (const { testId, scripts } of visits.read(run.scratchDir)) add(testId, [ledger.coverageOf(scripts)]);

  const served = (await linesOf(slices, run.scratchDir))
    .map(({ scripts, ...slice }) => ({ ...slice, coverage: ledger.coverageOf(scripts) }))
    .filter(({ coverage }) => coverage.loaded.size > 0);
  const { forAll, byTest, overlaps } = creditOf(served, await linesOf(periods, run.scratchDir), results);
  // A server loads a file once, whichever test it is then working for.
  const loaded = served.map(({ coverage }) => ({ loaded: coverage.loaded, called: new Map() }));
  const common = join([...loaded, ...forAll.map(({ coverage }) => coverage)]);
  for (const { id } of served.length > 0 ? results : [])
    add(id, [common, ...(byTest.get(id) ?? []).map(({ coverage }) => coverage)]);

  const { files, functions, unmapped } = ledger;
  const servers = new Set(served.map(({ server }) => server));
  return { files, functions, tests, unmapped: [...unmapped].sort(), servers, overlaps };
}

function join(parts: readonly Coverage[]): Coverage {
  const all: Coverage = { loaded: new Set(), called: new Map() };
  for (const { loaded, called } of parts) {
    for (const file of loaded) all.loaded.add(file);
    for (const [file, places] of called) addCalls(all.called, file, places);
  }
  return all;
}
