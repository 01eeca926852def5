import type { BurnInOutcome } from '../../shared/notes.js';
import { count } from '../../shared/text.js';
import type { Selection } from '../select/select.js';
import type { ShardPlan } from '../shard.js';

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

/** The counts at each stage, with the files that dropped out. `inFull` adds each spec's reasons. */
export function funnelLines(selection: Selection, inFull: boolean): string[] {
  const { changed, skipped, untraced, affected, selected } = selection;
  const shown = inFull ? skipped : skipped.slice(0, SKIPPED_SHOWN);
  const narrowed = selected.filter(({ tests }) => tests).length;
  const below = (text: string): string => `      ${text}`;
  const reasons = selected.flatMap(({ file, why, tests = [] }) => [
    file,
    `  because ${why.length > 1 ? why.join(' → ') : 'it changed'}`,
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

/** Why there is nothing to run; undefined where there is something. */
export function reasonForNothing(selection: Selection, shard: ShardPlan | undefined): string | undefined {
  const { base, changed, untraced, selected } = selection;
  if (changed.length === 0) return `no file has changed since ${base}`;
  if (selected.length === 0)
    return untraced.length > 0 ? 'no changed file is tied to a spec' : 'every changed file was skipped';
  if (shard?.files.length !== 0) return undefined;
  return `shard ${shard.current}/${shard.total} is empty, since the others have the ${count(selected.length, 'selected spec')}`;
}
