// Matches a path pattern against the catalogue. `data/*.json` gives the changed `data/users.json`.

import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Guess } from '../../graph/link/graph.js';
import { mayReferToFiles } from '../../graph/paths/data-files.js';
import { hasWildcard, type PathPattern, regExpSourceOf } from '../../graph/paths/pattern.js';
import { ANY_TEXT } from '../../playwright/layout/narrow-config.js';
import { lazily, memoize } from '../../shared/memoize.js';
import { isFile, realPathOf } from '../../shared/system/files.js';
import { ancestorsOf, isSource } from '../../shared/system/paths.js';
import { allTestFiles, type Suite } from '../suite.js';
import { APP_FOLDERS, holdsApp, isCode } from './app-code.js';
import { type Catalogue, withSlashes } from './catalogue.js';
import type { Entry, Search } from './search.js';

const EXTENSION = /[^/]\.\w+$/;

/** A file that the code names exactly, or a guess. */
export type Match = string | Guess;

/** Where a string appears in the code. */
export interface PathContext {
  /** The folders that a relative path may start from. */
  bases: readonly string[];
  /** The folder of the code's own file. Other code may join the string to this folder. */
  home?: string;
  /** Whether the name of a folder stands for the files below it. */
  opensFolders: boolean;
}

export interface Matcher {
  named(pathPattern: PathPattern, context: PathContext): Match[];
  /** The modules whose absolute path has a given start, which is empty where nothing is known. */
  imported(start: string): Guess[];
}

/** The files to make a guess from. */
interface Query {
  kind: Guess['kind'];
  /** Absolute, or with a wildcard at its start. */
  pattern: string;
  fits(name: string): boolean;
  /** Whether unchanged files count too, for the files that they refer to. */
  isFollowed: boolean;
}

export function pathMatcher(suite: Suite, { changed, searchChanged, searchReferring }: Catalogue): Matcher {
  const root = withSlashes(suite.root);
  const testFiles = allTestFiles(suite);
  const suiteFolders = lazily(() => foldersAbove([...testFiles].map(path.dirname)));
  const projectFolders = foldersAbove([suite.configDir]);
  const changedNames = new Set(
    changed.flatMap(({ name }) => name.split('/').flatMap((part) => [part, path.parse(part).name])),
  );
  const changedAt = memoize((_name): string[] => []);
  for (const { name, file } of changed) changedAt(name).push(file);

  /** The changed file at a path, or the changed link or submodule that contained the path. */
  const holdersOf = memoize((target): string[] =>
    target.length > root.length ? [...changedAt(target), ...holdersOf(path.posix.dirname(target))] : [],
  );

  const compile = memoize((source) => new RegExp(source, 's'));
  const isAppFolder = memoize((dir) => holdsApp(root, dir));
  /** Whether a folder is in a package or a `src` that holds no specs. */
  const isInApp = memoize(
    (dir): boolean =>
      dir.length > root.length && !suiteFolders().has(dir) && (isAppFolder(dir) || isInApp(path.posix.dirname(dir))),
  );

  function guess({ kind, pattern, fits, isFollowed }: Query): Guess[] {
    const fitting = (search: Search): Entry[] =>
      search(pattern).filter(({ name, file }) => fits(name) && !testFiles.has(file));
    const known = knownFolderOf(pattern);
    const isWholeName = known === '' && EXTENSION.test(pattern) && !hasWildcard(path.basename(pattern));
    const edited = fitting(searchChanged);
    const unchanged = isFollowed || (isWholeName && edited.length === 1) ? fitting(searchReferring) : [];
    const isUnique = isWholeName && edited.length + unchanged.length === 1;
    const all = isFollowed ? [...edited, ...unchanged] : edited;
    const spansApp = known !== '' && isAppFolder(known);
    // The modules of one folder are really run by the code that imports them, wherever the folder is.
    const isApp = (name: string): boolean => spansApp || (kind !== 'import' && isInApp(path.posix.dirname(name)));
    const inApp = new Set(all.filter(({ name }) => !isUnique && isCode(name) && isApp(name)));
    const files = all.filter((entry) => !inApp.has(entry)).map(({ file }) => file);
    const appCode = edited.filter((entry) => inApp.has(entry)).map(({ file }) => file);
    const shown = pattern.replace(`${root}/`, '').replaceAll(ANY_TEXT, '*');
    return files.length + appCode.length > 0
      ? [{ pattern: shown, kind, files, appCode, isUnique, isWide: spansApp || known === '' }]
      : [];
  }

  /** The file at a path, with or without its extension. */
  const exactly = memoize((target): string[] => {
    const withExtension = path.basename(target).includes('.')
      ? []
      : searchChanged(target).flatMap(({ name, file }) => (name.startsWith(`${target}.`) ? file : []));
    const referring = mayReferToFiles(target) && isFile(target) ? [realPathOf(target)] : [];
    return [...holdersOf(target), ...withExtension, ...referring];
  });

  function under(target: string, onlyData: boolean): Match[] {
    const dir = knownFolderOf(target);
    const rest = target.slice(dir.length + 1);
    // The project's folder plus a wildcard would match every file. The callers of this code supply the real name.
    const isVague = projectFolders.has(dir) && !namesSomething(`/${rest}`) && !rest.includes('**');
    if (isVague && !EXTENSION.test(rest)) return [];
    const source = `^${regExpSourceOf(rest, isVague ? '[^/]*' : '.*')}${EXTENSION.test(rest) ? '' : '(?:/.*)?'}$`;
    // Scripts among the specs are imported and not read, unless the path asks for scripts.
    const takesScripts = !onlyData && (isSource(target) || !suiteFolders().has(dir));
    const fits = (name: string): boolean =>
      name.startsWith(`${dir}/`) &&
      (takesScripts || !isSource(name)) &&
      compile(source).test(name.slice(dir.length + 1));
    return [...holdersOf(dir), ...guess({ kind: 'path', pattern: target, fits, isFollowed: true })];
  }
  const [allUnder, dataUnder] = [memoize((target) => under(target, false)), memoize((target) => under(target, true))];

  /** The files that a path may be when its start is not known. */
  function endingWith(ending: string, isPath: boolean, kind: Guess['kind']): Guess[] {
    if (!namesSomething(ending)) return [];
    const isFileName = EXTENSION.test(ending);
    const source = `${regExpSourceOf(ending)}${isPath && !isFileName ? '(?:/.*)?' : ''}$`;
    // A path with no extension is most likely part of a URL, which says nothing about the scripts that serve it.
    const fits = (name: string): boolean =>
      (isFileName || isPath || !isSource(name)) && compile(source).test(name.slice(root.length));
    const isFollowed = isFileName && /\.([cm]?[jt]sx?|har|sh)$/.test(ending);
    return guess({ kind, pattern: `**${ending}`, fits, isFollowed });
  }
  const endings = {
    path: memoize((ending) => endingWith(ending, true, 'path')),
    text: memoize((ending) => endingWith(ending, false, 'path')),
    name: memoize((ending) => endingWith(ending, false, 'name')),
  };

  /** Rules out most strings, such as selectors and URLs, by their last name and with no look at the disk. */
  function mayFit(written: string): boolean {
    const last = path.posix.basename(written);
    if (/^\.*$/.test(last) || mayReferToFiles(last)) return true;
    if (written.split('/').some((part) => part !== '' && changedNames.has(part))) return true;
    return searchChanged(last).length > 0 || searchReferring(last).length > 0;
  }

  function named({ path: written, kind }: PathPattern, { bases, home, opensFolders }: PathContext): Match[] {
    // As a single word, a name such as `app` is far more often a label than a folder.
    if (kind === 'word' && (!changedNames.has(written) || APP_FOLDERS.test(written))) return [];
    // Outside a call that takes a glob, `**/api/**` and `**/*.js` are patterns for URLs.
    const isGlobOfData = kind === 'text' && written.startsWith('**/') && EXTENSION.test(written) && !isCode(written);
    if (written.startsWith('*') && kind !== 'path' && !isGlobOfData) return [];
    if (!mayFit(written)) return [];
    const hasOpenStart = written.startsWith(ANY_TEXT);
    // A file that is read as `${name}.json`, with no folder before it, may be in one of the base folders.
    const places =
      hasOpenStart && (kind !== 'path' || written.includes('/'))
        ? []
        : [...bases, ...(home && namesSomething(written) ? [home] : [])];
    const targets = [...new Set(places.map((base) => withSlashes(path.resolve(base, written))))].filter((target) =>
      `${target}/`.startsWith(`${root}/`),
    );
    const below = kind === 'word' ? dataUnder : allUnder;
    const found = targets.flatMap((target) => {
      if (hasWildcard(target)) return below(target);
      return [...exactly(target), ...(opensFolders && !isFile(target) ? below(`${target}/${ANY_TEXT}`) : [])];
    });
    if (kind === 'word') return found.filter((match) => typeof match !== 'string' || !isSource(match));
    if (kind === 'exact' || written.startsWith(root)) return found;
    if (hasOpenStart) return [...found, ...endings[kind](written.slice(1).replace(/^.*\/\.\.?(?=\/|$)/s, ''))];

    // If a file is in none of the base folders, the code that receives the name must join it to some other folder.
    if (!EXTENSION.test(written) || targets.some((target) => existsSync(knownFolderOf(target)))) return found;
    return [...found, ...endings[hasWildcard(written) ? kind : 'name'](`/${written.replace(/^(\.{0,2}\/)+/, '')}`)];
  }

  const imported = memoize((start): Guess[] => {
    const from = start || `${root}/`;
    const fits = (name: string): boolean => name.startsWith(from) && /\.([cm]?[jt]sx?|json)$/.test(name);
    return guess({ kind: 'import', pattern: from + ANY_TEXT, fits, isFollowed: start !== '' });
  });

  return { named, imported };
}

/** A path up to its last slash before any wildcard. A path with no wildcard is given whole. */
function knownFolderOf(pattern: string): string {
  const wildcard = pattern.search(/[\0*]/);
  return wildcard < 0 ? pattern : pattern.slice(0, Math.max(0, pattern.lastIndexOf('/', wildcard)));
}

function foldersAbove(dirs: readonly string[]): Set<string> {
  return new Set([...new Set(dirs)].flatMap(ancestorsOf).map(withSlashes));
}

/** Whether a path holds a name, and not only wildcards and an extension. */
function namesSomething(written: string): boolean {
  return /[\p{L}\p{N}]/u.test(written.replace(/(^|[\0*])\.\w+$/, ''));
}
