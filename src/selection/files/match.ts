// Matches a path pattern against the catalogue. `data/*.json` gives the changed `data/users.json`.

import { existsSync } from 'node:fs';
import path from 'node:path';
import { mayReferToFiles } from '../../graph/paths/data-files.js';
import { hasWildcard, type PathPattern, regExpSourceOf } from '../../graph/paths/pattern.js';
import { ANY_TEXT } from '../../playwright/layout/narrow-config.js';
import { memoize } from '../../shared/memoize.js';
import { isFile, realPathOf } from '../../shared/system/files.js';
import { ancestorsOf, isSource } from '../../shared/system/paths.js';
import { allTestFiles, type Suite } from '../suite.js';
import { type Catalogue, type Entry, withSlashes } from './catalogue.js';

/** As a single word, these names are far more often a label than a folder. */
export const APP_FOLDERS = /^(src|app|apps|lib|packages)$/;
const EXTENSION = /[^/]\.\w+$/;

/** Where a string appears in the code. */
export interface PathContext {
  /** The folders that a relative path may start from. */
  bases: readonly string[];
  /** The folder of the code's own file. Other code may join the string to this folder. */
  home?: string;
  /** Which files count as named when the string names their folder. */
  inFolders: 'all' | 'data' | 'none';
}

export function pathMatcher(
  suite: Suite,
  { changed, referring }: Catalogue,
): (pathPattern: PathPattern, context: PathContext) => string[] {
  const root = withSlashes(suite.root);
  const testFiles = allTestFiles(suite);
  const foldersAbove = (dirs: Iterable<string>): Set<string> =>
    new Set([...dirs].flatMap(ancestorsOf).map(withSlashes));
  const suiteFolders = foldersAbove(new Set([...testFiles].map(path.dirname)));
  const projectFolders = foldersAbove([suite.configDir]);
  const changedNames = new Set(
    changed.flatMap(({ name }) => name.split('/').flatMap((part) => [part, path.parse(part).name])),
  );
  const isData = (file: string): boolean => !isSource(file);
  const filesOf = (entries: readonly Entry[], test: (name: string) => boolean): string[] =>
    entries.filter(({ name }) => test(name)).map(({ file }) => file);

  /** The file at a path, with or without its extension, or the changed link or submodule that contained the path. */
  const exactly = memoize((target): string[] => {
    const hasStem = (name: string): boolean => !path.basename(target).includes('.') && name.startsWith(`${target}.`);
    const found = filesOf(changed, (name) => name === target || hasStem(name) || target.startsWith(`${name}/`));
    return mayReferToFiles(target) && isFile(target) ? [...found, realPathOf(target)] : found;
  });

  const under = memoize((target): string[] => {
    const start = target.slice(0, target.search(/[\0*]/));
    const dir = start.slice(0, start.lastIndexOf('/'));
    const rest = target.slice(dir.length + 1);
    // The project's folder plus a wildcard would match every file. The callers of this code supply the real name.
    const isVague = projectFolders.has(dir) && !namesSomething(`/${rest}`) && !rest.includes('**');
    if (isVague && !EXTENSION.test(rest)) return [];
    const pattern = new RegExp(
      `^${regExpSourceOf(target, isVague ? '[^/]*' : '.*')}${EXTENSION.test(rest) ? '' : '(?:/.*)?'}$`,
      's',
    );
    // Scripts among the specs are imported and not read, unless the path asks for scripts.
    const takesScripts = isSource(target) || !suiteFolders.has(dir);
    const fits = (name: string): boolean =>
      name.startsWith(start) && (takesScripts || !isSource(name)) && pattern.test(name);
    const holders = filesOf(changed, (name) => start.startsWith(`${name}/`));
    return [...holders, ...filesOf(changed, fits), ...filesOf(referring(), fits)].filter(
      (file) => !testFiles.has(file),
    );
  });

  /** The files that a path may be when its start is not known. */
  function endingWith(ending: string, isPath: boolean): string[] {
    if (!namesSomething(ending)) return [];
    const isFileName = EXTENSION.test(ending);
    const pattern = new RegExp(`${regExpSourceOf(ending)}${isPath && !isFileName ? '(?:/.*)?' : ''}$`, 's');
    // A path with no extension is most likely part of a URL, which says nothing about the scripts that serve it.
    const fits = (name: string): boolean =>
      (isFileName || isPath || !isSource(name)) && pattern.test(name.slice(root.length));
    const followed = isFileName && /\.([cm]?[jt]sx?|har|sh)$/.test(ending) ? referring() : [];
    return [...filesOf(changed, fits), ...filesOf(followed, fits)].filter((file) => !testFiles.has(file));
  }
  const endings = {
    path: memoize((ending) => endingWith(ending, true)),
    text: memoize((ending) => endingWith(ending, false)),
  };

  return ({ path: written, kind }, { bases, home, inFolders }) => {
    if (kind === 'word' && (!changedNames.has(written) || APP_FOLDERS.test(written))) return [];
    // Outside a call that takes a glob, `**/api/**` and `**/*.js` are patterns for URLs.
    const isGlobOfData = kind === 'text' && written.startsWith('**/') && EXTENSION.test(written) && !isSource(written);
    if (written.startsWith('*') && kind !== 'path' && !isGlobOfData) return [];
    const hasOpenStart = written.startsWith(ANY_TEXT);
    // A file that is read as `${name}.json`, with no folder before it, may be in one of the base folders.
    const places =
      hasOpenStart && (kind !== 'path' || written.includes('/'))
        ? []
        : [...bases, ...(home && namesSomething(written) ? [home] : [])];
    const targets = [...new Set(places.map((base) => withSlashes(path.resolve(base, written))))].filter((target) =>
      `${target}/`.startsWith(`${root}/`),
    );
    const found = targets.flatMap((target) => {
      if (hasWildcard(target)) return under(target);
      const inside = inFolders === 'none' || isFile(target) ? [] : under(`${target}/${ANY_TEXT}`);
      return [...exactly(target), ...(inFolders === 'data' ? inside.filter(isData) : inside)];
    });
    if (kind === 'word') return found.filter(isData);
    if (kind === 'exact' || written.startsWith(root)) return found;
    if (hasOpenStart) return [...found, ...endings[kind](written.slice(1).replace(/^.*\/\.\.?(?=\/|$)/s, ''))];

    // If a file is in none of the base folders, the code that receives the name must join it to some other folder.
    const isPlaced = targets.some((target) => existsSync(target.replace(/\/[^/]*[\0*].*/s, '')));
    return isPlaced || !EXTENSION.test(written)
      ? found
      : [...found, ...endings[kind](`/${written.replace(/^(\.{0,2}\/)+/, '')}`)];
  };
}

/** Whether a path holds a name, and not only wildcards and an extension. */
function namesSomething(written: string): boolean {
  return /[\p{L}\p{N}]/u.test(written.replace(/(^|[\0*])\.\w+$/, ''));
}
