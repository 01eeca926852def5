import { firstWhere } from '../../shared/first-where.js';
import { groupBy } from '../../shared/group-by.js';
import type { Period } from '../coverage/journal.js';
import type { Coverage } from '../mapping/ledger.js';
import type { Entry } from '../storage/format.js';

export type RecordedTest = Pick<Entry, 'spec' | 'project'> & { id: string };

/** Some coverage, and the ids of the tests that it counts for. */
export type Credit = [tests: readonly string[] | 'all', coverage: Coverage];

/** Which tests were running when. */
export class Periods {
  /** When the first worker began. What happened earlier was for all tests. */
  readonly start: number;
  private readonly byWorker: Map<number, Period[]>;
  private readonly specOf: Map<string, string[]>;

  constructor(periods: readonly Period[], tests: readonly RecordedTest[]) {
    const sorted = periods.toSorted((a, b) => a.from - b.from);
    this.start = sorted[0]?.from ?? Number.POSITIVE_INFINITY;
    this.byWorker = new Map(groupBy(sorted, ({ worker }) => worker).map((some) => [some[0].worker, some]));
    const specs = groupBy(tests, ({ spec, project }) => JSON.stringify([spec, project])).map((some) =>
      some.map(({ id }) => id),
    );
    this.specOf = new Map(specs.flatMap((ids) => ids.map((id) => [id, ids])));
  }

  /** The periods that meet a stretch of time, of one worker or of all. */
  during(from: number, to: number, worker?: number): Period[] {
    const lists = worker === undefined ? [...this.byWorker.values()] : [this.byWorker.get(worker) ?? []];
    const firstAfter = (list: Period[]): number => firstWhere(list, (period) => period.to > from);
    return lists.flatMap((list) =>
      list.slice(
        firstAfter(list),
        firstWhere(list, (period) => period.from >= to),
      ),
    );
  }

  testsDuring(from: number, to: number, worker?: number): string[] {
    const ids = this.during(from, to, worker).flatMap(({ testIds, hasHooks }) =>
      testIds.flatMap((id) => (hasHooks && this.specOf.get(id)) || id),
    );
    return [...new Set(ids)];
  }
}
