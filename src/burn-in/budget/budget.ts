import { defineNote } from '../../contract/notes.js';
import type { TestName } from '../../contract/tests.js';
import { titlesMatch } from '../../playwright/layout/narrow-config.js';
import type { SelectedSpec } from '../../selection/select.js';

/** Kept back, to stop the servers and to report. */
const LAST_MS = 1000;

/** A test's recorded duration. */
export interface Timing extends TestName {
  ms: number;
}

/** How the time is to be spent. */
export interface Budget {
  /** When the last test must have ended, as `Date.now()` has it. */
  deadline: number;
  /** The most urgent first. */
  specs: (Pick<SelectedSpec, 'file' | 'edited'> & { isOrdered: boolean })[];
  /** From the profile. */
  timings: Timing[];
}

/** From the budget's reporter to the workers: by id, the last moment at which each waiting run may start. */
export const startsNote = defineNote<Record<string, number>>('burn-in-starts');

/** It counts from the start of this process. */
export function budgetOf(
  ms: number,
  specs: readonly SelectedSpec[],
  isOrdered: (file: string) => boolean,
  timings: Timing[],
): Budget {
  const hasEdits = ({ edited }: SelectedSpec): number => Number(edited === 'all' || edited.length > 0);
  return {
    deadline: Math.round(Date.now() - process.uptime() * 1000 + ms - Math.min(LAST_MS, ms / 10)),
    specs: specs
      .toSorted((a, b) => hasEdits(b) - hasEdits(a) || a.distance - b.distance)
      .map(({ file, edited }) => ({ file, edited, isOrdered: isOrdered(file) })),
    timings,
  };
}

/** Whether a test is new or edited, or may be needed by one that is. */
export function isUrgent({ edited, isOrdered }: Budget['specs'][number], titlePath: readonly string[]): boolean {
  return edited === 'all' || edited.some((titles) => isOrdered || titlesMatch(titles, titlePath));
}
