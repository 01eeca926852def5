import type { Recording } from '../../contract/recording.js';
import { isSource } from '../../shared/system/paths.js';
import { print, say, warn } from '../../shared/terminal.js';
import { count } from '../../shared/text.js';
import type { ShardedSelection } from '../plan/shard.js';
import type { Settings } from '../settings.js';
import { funnelLines } from './funnel.js';

const OTHER_LANGUAGES = /\.(cs|exs?|go|java|kt|php|py|rb|rs|scala)$/;

/** Prints what was compared, what became of each changed file, and what the user should know of that. */
export function printSelection(
  command: 'burn-in' | '--affected',
  selection: ShardedSelection,
  warnings: readonly string[],
  { settings, recording }: { settings: Settings; recording: Recording | undefined },
): void {
  const { base, mergeBase, shard, selected, untraced } = selection;
  if (base === null) {
    say(`${command} --all selects ${count(selected.length, 'spec')}, with no diff.`);
    if (settings.explains) for (const { file } of selected) print(`      ${file}`);
  } else {
    say(`${command} compares with ${base}, from ${mergeBase?.slice(0, 7)}:`);
    print(funnelLines(selection, settings.explains).join('\n'));
  }
  if (recording) say(recording.description);
  if (shard && selected.length > 0) {
    say(
      `shard ${shard.current}/${shard.total} has ${count(shard.files.length, 'spec')}; every shard must show plan ${shard.fingerprint}.`,
    );
    if (settings.explains) for (const file of shard.files) print(`      ${file}`);
  }
  for (const warning of warnings) warn(warning);
  if (untraced.length > 0) {
    const finding = `${count(untraced.length, 'changed file is', 'changed files are')} tied to no spec (untraced, above)`;
    if (settings.untraced === 'all') say(`${finding}, which selects every spec.`);
    else warn(`${finding}.`);
    print(
      '  Tie a file to specs with burnIn.triggers or `pwlabs test --record`, or skip it with burnIn.skipBurnInPatterns.',
    );
    if (recording && untraced.some(isSource)) {
      print(
        '  No recorded test ran what changed there. If one should have, serve the app with source maps, and record again.',
      );
    }
    if (recording && untraced.some((file) => OTHER_LANGUAGES.test(file))) {
      print('  The profile sees a server only where it runs in Node, so code in other languages stays untraced.');
    }
  }
}
