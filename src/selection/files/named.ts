// Finds the files that a string in the code may name. `'users.json'` in a spec gives the changed `data/users.json`.
// Only changed files matter, and the files that may refer to a changed one.

import path from 'node:path';
import { type Dependency, FILE, type Guess, type Guesser, SCRIPT, type Sources, TEXT } from '../../graph/link/graph.js';
import { withConstants } from '../../graph/paths/constants.js';
import { pathPatternOf } from '../../graph/paths/pattern.js';
import { IS_PATH, mayBePath } from '../../graph/paths/text.js';
import { ANY_TEXT } from '../../playwright/layout/narrow-config.js';
import { lazily, memoize } from '../../shared/memoize.js';
import { realPathOf } from '../../shared/system/files.js';
import { isSource, isWithin } from '../../shared/system/paths.js';
import { allTestFiles, type Suite } from '../suite.js';
import { isCode } from './app-code.js';
import { type Catalogue, withSlashes } from './catalogue.js';
import { commandReader, type Manifests } from './commands.js';
import { type Match, pathMatcher } from './match.js';

/** With constants in the place of its wildcards, such a string could be any path, or that of a file that refers to others. */
const MAY_BE_ANY_PATH = /^file:|^\0+\/[\0/]+$|\.(?:[cm]?[jt]sx?|har|sh|json)$|\.env/;

export interface NamedFiles extends Pick<Sources, 'namedBy' | 'loadedBy'> {
  /** What code depends on by naming a file. */
  dependenciesOn(file: string): Dependency[];
  /** The files that the commands of the web servers name. */
  serverFiles(): string[];
  /** False where a skimmed string names none of the files that matter, whatever fills its wildcards. */
  mayNameFile(text: string, file: string): boolean;
}

export function namedFiles(
  suite: Suite,
  catalogue: Catalogue,
  manifests: Manifests,
  sources: () => Sources,
): NamedFiles {
  const testFiles = allTestFiles(suite);
  const { named: match, imported } = pathMatcher(suite, catalogue);
  const usualBases = [process.cwd(), suite.configDir, suite.root].filter((dir) => isWithin(suite.root, dir));

  const inCommand = commandReader(match, manifests, sources);

  const serverFiles = lazily(() =>
    suite.webServers.flatMap(({ command, cwd }) =>
      inCommand(`${command} `, { bases: [realPathOf(cwd)], opensFolders: false, isServer: true }).flatMap((found) =>
        typeof found === 'string'
          ? found
          : found.files.filter((file) => found.isUnique || (!isCode(file) && sources().isChanged(file))),
      ),
    ),
  );

  const isServerFolder = (written = ''): boolean =>
    suite.webServers.some(({ cwd }) => cwd === path.resolve(suite.configDir, written));

  /** A global script's dependencies select every spec anyway, so code that names the script need not follow them. */
  const isGlobalScript = (file: string): boolean => isSource(file) && suite.globals.includes(file);

  function dependenciesOn(file: string): Dependency[] {
    // Nothing shows whether a script is run or read, so it counts both ways.
    const keys = testFiles.has(file) || isGlobalScript(file) ? [TEXT] : isSource(file) ? [SCRIPT, TEXT] : [FILE];
    return keys.map((key) => ({ file, key }));
  }

  function guessIn(file: string, guess: Guess): Dependency {
    const key: Guesser = testFiles.has(file) ? 'test' : file.endsWith('.sh') ? 'script' : 'module';
    return {
      file: '',
      key,
      guess,
      fallback: guess.kind === 'import' ? 'a computed import' : `the path ${guess.pattern}`,
    };
  }

  function namedBy(text: string, file: string): Dependency[] {
    // The paths and globs in pwlabs' config say what to select and to skip, and not what the tests read.
    if (file === suite.pwlabsConfig) return [];
    const isConfig = file === suite.playwrightConfig;
    const places = { bases: usualBases, home: path.dirname(file) };
    const named = withConstants(sources(), text, file).flatMap((value): Match[] => {
      const whole = pathPatternOf(value);
      // Code that has its own file's path can read the files beside that file.
      const pathPattern =
        whole?.path === withSlashes(file) ? { ...whole, path: withSlashes(path.dirname(file)) } : whole;
      // Whatever the config names selects every spec, so its many labels and its web servers' folders are left out.
      const isLabel = isConfig && (pathPattern?.kind === 'word' || isServerFolder(pathPattern?.path));
      return [
        ...(pathPattern && !isLabel ? match(pathPattern, { ...places, opensFolders: true }) : []),
        ...inCommand(value, { ...places, opensFolders: !isConfig }),
      ];
    });
    const isRunByConfig = (other: string): boolean =>
      suite.globals.includes(other) || serverFiles().includes(other) || testFiles.has(other);
    return [...new Set(named)].flatMap((other): Dependency[] => {
      if (typeof other !== 'string') return [guessIn(file, other)];
      return other === file || (isConfig && isRunByConfig(other)) ? [] : dependenciesOn(other);
    });
  }

  function loadedBy(text: string, importer: string): Dependency[] {
    return withConstants(sources(), text, importer).flatMap((value): Dependency[] => {
      const specifier = value.includes(IS_PATH) ? (pathPatternOf(value)?.path ?? ANY_TEXT) : value;
      if (specifier.includes(ANY_TEXT)) {
        return computedLoads(specifier, importer).map((guess) => guessIn(importer, guess));
      }
      const bases = value.includes(IS_PATH) ? [path.dirname(importer), ...usualBases] : undefined;
      return (bases?.map((base) => path.resolve(base, specifier)) ?? [specifier]).flatMap((each) => {
        const { file, via } = sources().resolve(each, importer);
        return [...(file && !isGlobalScript(file) ? [file] : []), ...via].map((other) => ({ file: other, key: FILE }));
      });
    });
  }

  function computedLoads(specifier: string, importer: string): Guess[] {
    const [fixed = ''] = specifier.split(ANY_TEXT);
    const isPlaced = /^\.\.?\//.test(fixed) || path.isAbsolute(fixed);
    const starts = isPlaced
      ? [path.dirname(importer), ...usualBases].map((base) => withSlashes(path.resolve(base, `${fixed}x`)).slice(0, -1))
      : [''];
    return [...new Set(starts)].flatMap(imported);
  }

  const words = new Set(
    catalogue.changed.flatMap(({ name }) => [
      ...name.slice(suite.root.length).split('/'),
      path.extname(name),
      path.parse(name).name,
    ]),
  );
  function mayNameFile(text: string, file: string): boolean {
    const hasChangedPart = (): boolean => text.split(/[/\\\0]/).some((part) => part !== '' && words.has(part));
    if (text.includes(ANY_TEXT) && (MAY_BE_ANY_PATH.test(text) || hasChangedPart())) return true;
    return mayBePath(text) && namedIn(file)(text).length > 0;
  }

  const namedIn = memoize((file) => memoize((text) => namedBy(text, file)));
  return {
    namedBy: (text, file) => namedIn(file)(text),
    loadedBy,
    dependenciesOn,
    serverFiles,
    mayNameFile,
  };
}
