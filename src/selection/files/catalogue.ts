import path from 'node:path';
import type { Change } from '../../git/changes.js';
import type { TrackedFiles } from '../../git/work-tree.js';
import { mayReferToFiles } from '../../graph/paths/data-files.js';
import { lazily } from '../../shared/memoize.js';
import { realPathOf } from '../../shared/system/files.js';
import { isWithin } from '../../shared/system/paths.js';
import { type Entry, type Search, searchIn } from './search.js';

/** The files that a path in the code is matched against. */
export interface Catalogue {
  changed: Entry[];
  searchChanged: Search;
  /** Searches the unchanged files that may refer to other files. */
  searchReferring: Search;
}

export function withSlashes(file: string): string {
  return path.sep === '/' ? file : file.replaceAll(path.sep, '/');
}

export function catalogueOf(root: string, changes: readonly Change[], { files, links }: TrackedFiles): Catalogue {
  const changedFiles = new Set(changes.map(({ file }) => file));
  const targets = [...new Set([...links, ...changes.filter(({ now }) => now === 'link').map(({ file }) => file)])].map(
    (link) => ({ link, target: realPathOf(link) }),
  );
  const throughLinks = (all: readonly string[], some = targets): (Entry & { link: string })[] =>
    some.flatMap(({ link, target }) =>
      all.flatMap((file) =>
        isWithin(target, file) ? { name: withSlashes(link + file.slice(target.length)), file, link } : [],
      ),
    );
  const entriesOf = (all: readonly string[]): Entry[] => [
    ...all.map((file) => ({ name: withSlashes(file), file })),
    ...throughLinks(all),
  ];

  // A changed submodule or link counts as a change to every file behind it.
  const submodules = changes.filter(({ now }) => now === 'folder').map(({ file }) => file);
  const inSubmodules = submodules.flatMap((dir) => files.filter((file) => isWithin(dir, file)));
  const behindLinks = throughLinks(
    files,
    targets.filter(({ link }) => changedFiles.has(link)),
  );
  const changed = [
    ...entriesOf([...changedFiles, ...inSubmodules]),
    ...behindLinks.map(({ name, link }) => ({ name, file: link })),
  ];
  const referring = lazily(() => entriesOf(files.filter((file) => mayReferToFiles(file) && !changedFiles.has(file))));
  return {
    changed,
    searchChanged: searchIn(() => changed, withSlashes(root)),
    searchReferring: searchIn(referring, withSlashes(root)),
  };
}
