import { groupBy } from '../../shared/group-by.js';
import type { Period, Slice } from '../coverage/journal.js';
import type { Entry } from '../storage/format.js';

interface Credit<Work> {
  /** What ran at start-up, or at any other time when no worker did. */
  forAll: Work[];
  byTest: Map<string, Work[]>;
  /** Some work was credited to the tests of several workers. */
  overlaps: boolean;
}

/** Credits each slice of a server's work to every test that was running at the time. */
export function creditOf<Work extends Pick<Slice, 'from' | 'to' | 'isFirst'>>(
  slices: readonly Work[],
  periods: readonly Period[],
  tests: readonly (Pick<Entry, 'spec' | 'project'> & { id: string })[],
): Credit<Work> {
  const specs = groupBy(tests, ({ spec, project }) => JSON.stringify([spec, project])).map((some) =>
    some.map(({ id }) => id),
  );
  const specOf = new Map(specs.flatMap((ids) => ids.map((id) => [id, ids])));
  const waiting = periods.toSorted((a, b) => b.from - a.from);
  const start = waiting.at(-1)?.from ?? Number.POSITIVE_INFINITY;
  const credit: Credit<Work> = { forAll: [], byTest: new Map(tests.map(({ id }) => [id, []])), overlaps: false };

  let open: Period[] = [];
  for (const slice of slices.toSorted((a, b) => a.from - b.from)) {
    while ((waiting.at(-1)?.from ?? slice.to) < slice.to) open.push(waiting.pop() as Period);
    open = open.filter(({ to }) => to > slice.from);
    const during = slice.isFirst && slice.from < start ? [] : open.filter(({ from }) => from < slice.to);
    const ids = during.flatMap(({ testIds, hasHooks }) => testIds.flatMap((id) => (hasHooks && specOf.get(id)) || id));
    if (ids.length === 0) credit.forAll.push(slice);
    for (const id of new Set(ids)) credit.byTest.get(id)?.push(slice);
    credit.overlaps ||= new Set(during.map(({ worker }) => worker)).size > 1;
  }
  return credit;
}
