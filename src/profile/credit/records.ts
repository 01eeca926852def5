import { groupBy } from '../../shared/group-by.js';
import { type Coverage, join, type Ledger } from '../mapping/ledger.js';
import { readCalls, writeCalls } from '../storage/calls.js';
import type { Entry } from '../storage/format.js';
import { decodeSet, encodeSet } from '../storage/index-set.js';
import type { Credit } from './periods.js';

export type Sets = Required<Pick<Entry, 'loaded' | 'ran' | 'calls'>>;

/** The coverage of each test so far. The sets stay as text, which takes a fraction of the memory. */
export class Records {
  readonly byTest: Map<string, Sets>;

  constructor(
    private readonly ledger: Ledger,
    testIds: readonly string[],
  ) {
    this.byTest = new Map(testIds.map((id) => [id, { loaded: '', ran: '', calls: '' }]));
  }

  get(testId: string): Coverage {
    const sets = this.byTest.get(testId) ?? { loaded: '', ran: '', calls: '' };
    return { loaded: new Set(decodeSet(sets.loaded)), called: readCalls(sets, this.ledger.sizes) };
  }

  add(testId: string, more: Iterable<Coverage>): void {
    const { loaded, called } = join([this.get(testId), ...more]);
    const sets = { loaded: encodeSet([...loaded].sort((a, b) => a - b)), ...writeCalls(called, this.ledger.sizes) };
    this.byTest.set(testId, sets);
  }

  credit(credits: readonly Credit[]): void {
    const own = new Map([...this.byTest.keys()].map((id) => [id, new Set<Coverage>()]));
    const forAll = new Set<Coverage>();
    // Many credits share one list of tests, as all requests for an address do. Each list is gone through once.
    for (const same of groupBy(credits, ([tests]) => tests)) {
      const [[tests]] = same;
      const coverages = new Set(same.map(([, coverage]) => coverage));
      const coverage = coverages.size > 1 ? join(coverages) : same[0][1];
      if (tests === 'all') forAll.add(coverage);
      else for (const id of tests) own.get(id)?.add(coverage);
    }
    const common = join(forAll);
    for (const [id, coverages] of own) this.add(id, [common, ...coverages]);
  }

  /** The files that any test has loaded. */
  files(): Set<string> {
    const files = new Set<string>();
    for (const set of new Set([...this.byTest.values()].map(({ loaded }) => loaded)))
      for (const file of decodeSet(set)) files.add(this.ledger.files[file] ?? '');
    return files;
  }
}
