import type { BurnInOutcome } from '../../contract/notes.js';
import type { Selection } from '../../selection/select.js';
import { count } from '../../shared/text.js';

const SKIPPED_SHOWN = 10;

export function funnelOf({ changed, skipped, untraced, affected, selected }: Selection): BurnInOutcome['funnel'] {
  return {
    changed: changed.length,
    skipped: skipped.length,
    untraced: untraced.length,
    affected,
    selected: selected.length,
  };
}

/** Completes "because …". */
export function reasonOf(why: readonly string[]): string {
  return why.length > 1 ? why.join(' → ') : 'it changed';
}

/** The counts at each stage, with the files that dropped out. `inFull` adds each spec's reasons. */
export function funnelLines(selection: Selection, inFull: boolean): string[] {
  const { changed, skipped, untraced, affected, selected } = selection;
  const shown = inFull ? skipped : skipped.slice(0, SKIPPED_SHOWN);
  const narrowed = selected.filter(({ tests }) => tests).length;
  const below = (text: string): string => `      ${text}`;
  const reasons = selected.flatMap(({ file, why, tests = [] }) => [
    file,
    `  because ${reasonOf(why)}`,
    ...tests.map((title) => `  only: ${title}`),
  ]);
  return [
    `  changed   ${count(changed.length, 'file')}`,
    `  skipped   ${count(skipped.length, 'file')}`,
    ...shown.map(({ file, why }) => below(`${file}: ${why}`)),
    ...(shown.length < skipped.length
      ? [below(`and ${skipped.length - shown.length} more, which --dry-run lists`)]
      : []),
    `  untraced  ${count(untraced.length, 'file')}`,
    ...untraced.map(below),
    `  affected  ${count(affected, 'spec')}`,
    `  selected  ${count(selected.length, 'spec')}${narrowed > 0 ? `, ${narrowed} of them in part` : ''}`,
    ...(inFull ? reasons.map(below) : []),
  ];
}
