import path from 'node:path';
import type { Change } from '../../git/changes.js';
import { memoize } from '../../shared/memoize.js';
import { contentOf } from '../../shared/system/files.js';
import { isSource } from '../../shared/system/paths.js';
import { diffModules, type Edit, isSameCode, WHOLE_FILE } from '../analysis/diff.js';
import type { Sources } from '../analysis/link/graph.js';
import { EFFECTS, emptyModule, HERE, type Module } from '../analysis/model.js';
import { parseModule } from '../analysis/parse/parse.js';
import { skim } from '../analysis/parse/skim.js';
import { createResolver } from '../analysis/resolve/resolver.js';
import { namedFiles } from './named-files.js';
import type { Suite } from './suite.js';

export interface ProjectSources extends Sources {
  /** At least the file's ties to other files, without parsing it where that can be helped. */
  outlineOf(file: string): Module;
  /** The file as it was at the merge base. */
  moduleBefore(file: string): Module;
  /** The changed submodule that holds a file; for any other, the file itself. */
  changeHolding(file: string): string;
}

/** The project's files as the analysis sees them. Each is read and parsed once, when it is first asked for. */
export function sourcesOf(
  suite: Suite,
  changes: readonly Change[],
  before: ReadonlyMap<string, string>,
): ProjectSources {
  const changed = new Map(changes.map((change) => [change.file, change]));
  const deleted = new Set(changes.filter(({ now }) => now === 'deleted').map(({ file }) => file));
  const folders = changes.filter(({ now }) => now === 'folder').map(({ file }) => file);
  const testFiles = new Set(suite.projects.flatMap(({ files }) => files));
  const resolver = createResolver(deleted, suite.tsconfig);
  const resolve: Sources['resolve'] = (specifier, importer) =>
    resolver(specifier.replace(HERE, '.'), path.dirname(importer));
  const changeHolding = (file: string): string => folders.find((folder) => file.startsWith(folder + path.sep)) ?? file;

  const parse = (file: string, text: string | undefined): Module =>
    text === undefined
      ? emptyModule()
      : parseModule(file, text, { isTestFile: testFiles.has(file), withPrints: changed.has(file) });
  const moduleOf = memoize((file) => parse(file, isSource(file) ? contentOf(file) : undefined));
  const moduleBefore = memoize((file) => parse(file, isSource(file) ? before.get(file) : undefined));

  const { mayNameFile, ...named } = namedFiles(suite, new Set(changed.keys()), testFiles);
  const outlineOf = memoize((file): Module => {
    const specifiers = isSource(file) ? skim(contentOf(file) ?? '', mayNameFile) : undefined;
    if (!specifiers) return moduleOf(file);
    return { ...emptyModule(), requests: specifiers.map((specifier) => ({ specifier, bare: false })) };
  });

  /** Whether importing a specifier can fail, or run more than declarations. Packages are trusted not to. */
  function hasEffects(specifier: string, importer: string, seen = new Set<string>()): boolean {
    const { file, missing, via } = resolve(specifier, importer);
    const target = file ?? via.find((other) => deleted.has(other));
    if (!target || seen.has(target)) return Boolean(missing) && !target;
    seen.add(target);
    const { units, requests, unread } = file ? moduleOf(target) : moduleBefore(target);
    const effects = units.get(EFFECTS);
    if (unread || effects?.refs.size || effects?.loads) return true;
    return requests.some((request) => request.bare || hasEffects(request.specifier, target, seen));
  }

  const editOf = memoize((file): Edit | undefined => {
    const change = changed.get(changeHolding(file));
    if (!change) return undefined;
    if (change.file !== file || change.now !== 'file') return WHOLE_FILE;
    // Loading sound JSON does nothing, so it concerns only those that use it.
    if (!isSource(file)) return isSoundJson(file) ? { keys: new Set() } : WHOLE_FILE;
    const [old, now] = [moduleBefore(file), moduleOf(file)];
    if (isSameCode(old, now)) return undefined;
    if (!before.has(file) && (testFiles.has(file) || now.units.size === 0)) return WHOLE_FILE;
    return diffModules(old, now, (specifier) => hasEffects(specifier, file));
  });

  return { moduleOf, outlineOf, moduleBefore, editOf, resolve, changeHolding, ...named };
}

function isSoundJson(file: string): boolean {
  try {
    return file.endsWith('.json') && JSON.parse(contentOf(file) ?? '') !== undefined;
  } catch {
    return false;
  }
}
