import path from 'node:path';
import type { Change } from '../git/changes.js';
import type { TrackedFiles } from '../git/work-tree.js';
import { diffModules, type Edit, isSameCode, WHOLE_FILE } from '../graph/diff.js';
import { hasEffects } from '../graph/link/effects.js';
import type { Sources } from '../graph/link/graph.js';
import { emptyModule, type Module } from '../graph/model.js';
import { parseModule } from '../graph/parse/parse.js';
import { plainSpecifiersIn, skim } from '../graph/parse/skim.js';
import { createResolver } from '../graph/resolve/resolver.js';
import { lazily, memoize } from '../shared/memoize.js';
import { contentOf } from '../shared/system/files.js';
import { isManifest, isSource, isWithin, relativePosix } from '../shared/system/paths.js';
import { catalogueOf } from './files/catalogue.js';
import { guessesOf } from './files/guesses.js';
import { type NamedFiles, namedFiles } from './files/named.js';
import { allTestFiles, type Suite } from './suite.js';

/** The packages that read env files without the code naming them, and the names of those files. */
const ENV_READERS: [specifier: RegExp, file: RegExp][] = [
  [/^(dotenv|@dotenvx\/dotenvx)(\/|$)/, /^\.env$/],
  [/^(dotenv-\w+|@next\/env)(\/|$)/, /^\.env($|\.)/],
];

/** Shared by thousands of skimmed modules. Nothing writes to it. */
const EMPTY_MODULE = emptyModule();

export interface ProjectSources extends Sources, NamedFiles {
  /** A module with at least the file's links to other files. The file is parsed only where skimming is not enough. */
  skimmedModuleOf(file: string): Module;
  /** The text of a file at the merge base. Undefined where the file did not exist. */
  textBefore(file: string): string | undefined;
  /** The file as it was at the merge base. */
  moduleBefore(file: string): Module;
  /** Whether an import can fail, or run more than declarations. */
  hasEffects(specifier: string, importer: string): boolean;
  /** A file's path from the repository's root, as users see it. */
  nameOf(file: string): string;
  /** The changed submodule that holds a file; for any other, the file itself. */
  changeHolding(file: string): string;
}

/** The project's files as the analysis sees them. Each file is parsed once, on first use. */
export function sourcesOf(
  suite: Suite,
  changes: readonly Change[],
  before: ReadonlyMap<string, string>,
  tracked: TrackedFiles,
): ProjectSources {
  const changed = new Map(changes.map((change) => [change.file, change]));
  const deleted = new Set(changes.filter(({ now }) => now === 'deleted').map(({ file }) => file));
  const folders = changes.filter(({ now }) => now === 'folder').map(({ file }) => file);
  const testFiles = allTestFiles(suite);
  const changeHolding = (file: string): string => folders.find((folder) => isWithin(folder, file)) ?? file;

  const resolver = createResolver(deleted, suite.tsconfig);
  const envFolders = [process.cwd(), suite.configDir, suite.root, ...suite.webServers.map(({ cwd }) => cwd)];
  const envFiles = [...new Set([...changed.keys(), ...tracked.files])].filter(
    (file) => file.includes(`${path.sep}.env`) && envFolders.includes(path.dirname(file)),
  );
  const resolve: Sources['resolve'] = (specifier, importer) => {
    const found = resolver(specifier, path.dirname(importer));
    const names = envFiles.length > 0 && ENV_READERS.find(([reader]) => reader.test(specifier))?.[1];
    return names
      ? { ...found, via: [...found.via, ...envFiles.filter((file) => names.test(path.basename(file)))] }
      : found;
  };

  const parse = (file: string, text: string | undefined): Module =>
    text === undefined
      ? emptyModule()
      : parseModule(file, text, { isTestFile: testFiles.has(file), withFingerprints: changed.has(file) });
  const isChanged = (file: string): boolean => changed.has(changeHolding(file));
  const textBefore = memoize((file) => (isChanged(file) ? before.get(file) : contentOf(file)));
  const moduleOf = memoize((file) => parse(file, isSource(file) ? contentOf(file) : undefined));
  const moduleBefore = memoize((file) =>
    isChanged(file) ? parse(file, isSource(file) ? before.get(file) : undefined) : moduleOf(file),
  );

  const manifests = { all: lazily(() => tracked.files.filter(isManifest)), before };
  const named = namedFiles(suite, catalogueOf(suite.root, changes, tracked), manifests, () => sources);
  const skimmedModuleOf = memoize((file): Module => {
    const skimmed = isSource(file) ? skim(contentOf(file) ?? '') : undefined;
    if (!skimmed?.strings || skimmed.strings.some((text) => named.mayNameFile(text, file))) return moduleOf(file);
    return { ...EMPTY_MODULE, requests: skimmed.specifiers.map((specifier) => ({ specifier, bare: false })) };
  });

  const editOf = memoize((file): Edit | undefined => {
    const change = changed.get(changeHolding(file));
    if (!change) return undefined;
    if (change.file !== file || change.now !== 'file') return WHOLE_FILE;
    // Loading valid JSON has no effects, so the edit affects only the code that uses the data.
    if (!isSource(file)) return isValidJson(file) ? { keys: new Set() } : WHOLE_FILE;
    const [old, now] = [moduleBefore(file), moduleOf(file)];
    if (isSameCode(old, now)) return undefined;
    if (!before.has(file) && (testFiles.has(file) || now.units.size === 0)) return WHOLE_FILE;
    return diffModules(old, now, (specifier) => sources.hasEffects(specifier, file));
  });
  const imports = { resolve, moduleOf: (file: string) => (deleted.has(file) ? moduleBefore : moduleOf)(file), deleted };

  const sources: ProjectSources = {
    ...named,
    ...guessesOf({ ...named, editOf, isChanged }),
    specifiersIn: memoize((file) => plainSpecifiersIn(contentOf(file) ?? '')),
    moduleOf,
    skimmedModuleOf,
    moduleBefore,
    editOf,
    resolve,
    changeHolding,
    hasEffects: (specifier, importer) => hasEffects(imports, specifier, importer),
    isChanged,
    nameOf: memoize((file) => relativePosix(suite.root, file)),
    textBefore,
    fixturesRequestedInConfig: (name) =>
      suite.fixtureWants.flatMap(([fixture, requested]) => (fixture === name ? requested : [])),
  };
  return sources;
}

function isValidJson(file: string): boolean {
  try {
    return file.endsWith('.json') && JSON.parse(contentOf(file) ?? '') !== undefined;
  } catch {
    return false;
  }
}
