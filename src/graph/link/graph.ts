import type { Edit } from '../diff.js';
import type { Module } from '../model.js';
import type { Resolution } from '../resolve/resolver.js';

/** The key for loading a file: its side effects, and those of everything that it imports. */
export const LOAD = '(load)';
/** The key for every unit of a file, each with only its own dependencies. */
export const ALL_UNITS = '(units)';
/** The key for a whole file, with the whole of every file that it imports. */
export const FILE = '(file)';
/** The key for the bytes of a file, comments included. */
export const TEXT = '(text)';
/** The key for a whole file that is named and not imported, with its imports. Its guesses find only data. */
export const SCRIPT = '(script)';
/** The key for a file behind a guess, with the files that it imports. A guess leads to no further guess. */
export const GUESSED = '(guessed)';
/** The key for a file of the app that a guess fits. An edit selects tests, and does not count as traced by them. */
export const APP_CODE = '(app code)';

/** The files that fit a path of which the code shows only a part. All code with the same path shares one guess. */
export interface Guess {
  /** As users see it, such as `data/*.json`. */
  pattern: string;
  /** A whole file `name` in an unknown folder, a `path` with a wildcard or of a folder, or a computed `import`. */
  kind: 'name' | 'path' | 'import';
  /** Among the changed files and the files that may refer to those. */
  files: readonly string[];
  /** The changed source files of the app that fit too. They are not in `files`. */
  appCode: readonly string[];
  /** The path ends in a whole name that only one file has, so it is as good as an exact path. */
  isUnique: boolean;
  /** The folder is unknown, or is a whole package or `src`. */
  isWide: boolean;
}

/** The code that makes a guess: a test file, a module that is imported, or a `SCRIPT`. */
export type Guesser = 'test' | 'module' | 'script';

/** What linking asks of the project. Paths are absolute. */
export interface Sources {
  /** A file that is not source code, or is deleted, has an empty module. */
  moduleOf(file: string): Module;
  editOf(file: string): Edit | undefined;
  /** Whether any byte of a file has changed. A change to comments alone is a change, but not an edit. */
  isChanged(file: string): boolean;
  resolve(specifier: string, importer: string): Resolution;
  /** What the argument of a `require` or `import()` could load. */
  loadedBy(text: string, importer: string): Dependency[];
  /** The files that a string could name, among the changed files and the files that may refer to those. */
  namedBy(text: string, file: string): Dependency[];
  /** The files that a guess stands for. */
  guessedBy(guess: Guess, guesser: Guesser): Dependency[];
  /** The specifiers of the modules that a file loads, as far as they are plain strings. The file is not parsed. */
  specifiersIn(file: string): readonly string[];
  /** Whether a file's users are known from a recording, so that no guess is needed. */
  isRecorded(file: string): boolean;
  /** The fixtures that a fixture asks for, where the Playwright config's `use` defines it. */
  fixturesRequestedInConfig(fixture: string): readonly string[];
}

/** A unit of a file, or one of the keys above. The place of a guess is in no file, and its key is the `Guesser`. */
export interface Place {
  file: string;
  key: string;
  /** The members that are read from the unit, where nothing else of it is used. */
  path?: readonly string[];
  guess?: Guess;
}

/** What a place depends on. `fallback` says why the dependency is wider than what the code may really use. */
export interface Dependency extends Place {
  fallback?: string;
  /** Set where the dependency is a member of this name, which only code that uses the member needs. */
  member?: string;
}

export interface Vertex extends Place {
  dependencies: Edge[];
  dependents: Edge[];
}

export interface Edge extends Pick<Dependency, 'fallback' | 'member'> {
  vertex: Vertex;
}
