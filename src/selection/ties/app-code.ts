import path from 'node:path';
import type { AppCode } from '../../contract/recording.js';
import { changesSince, textsBefore } from '../../git/changes.js';
import { commitsOf } from '../../git/history.js';
import { followAlias } from '../../graph/link/names.js';
import { baseOf } from '../../graph/members/use.js';
import { memoize } from '../../shared/memoize.js';
import { contentOf } from '../../shared/system/files.js';
import { isSource, relativePosix } from '../../shared/system/paths.js';
import type { Inputs } from '../inputs.js';

/** Answers the profile's questions about the app's files. */
export async function appCodeOf({ suite, sources, before }: Inputs, commit: string | null): Promise<AppCode> {
  const at = (file: string): string => path.join(suite.root, file);

  function isOwn(file: string, names: readonly string[], depth: number): boolean {
    const found = baseOf(sources, file, names);
    const base = found?.unit.owner?.base;
    return found !== undefined && (!base || (depth < 100 && isOwn(found.file, base, depth + 1)));
  }

  return {
    drifted: commit ? await scriptsAt(suite.root, commit) : new Map(),
    versionsOf: memoize((file) => {
      const after = contentOf(at(file));
      return { before: sources.isChanged(at(file)) ? before.get(at(file)) : after, after };
    }),
    hasEffects(file, specifier) {
      // Importing a style sheet or a component's file does what no script shows.
      const target = sources.resolve(specifier, at(file)).file;
      return (
        (target !== undefined && !isSource(target) && !target.endsWith('.json')) ||
        sources.hasEffects(specifier, at(file))
      );
    },
    lacksExport(file, from, name) {
      const { next, external } = followAlias(sources, { file: at(file), key: '' }, { from, path: [name] });
      return !next && !external && isSource(sources.resolve(from, at(file)).file ?? '');
    },
    isOwnClass: (file, name) => isOwn(at(file), [name], 0),
  };
}

/** None where a shallow clone lacks the commit. */
async function scriptsAt(root: string, commit: string): Promise<AppCode['drifted']> {
  const [known] = await commitsOf(root, [commit]);
  if (!known) return new Map();
  const changes = (await changesSince(root, known)).filter(({ file }) => isSource(file));
  const texts = await textsBefore(root, known, changes);
  return new Map(changes.map(({ file }) => [relativePosix(root, file), texts.get(file)]));
}
