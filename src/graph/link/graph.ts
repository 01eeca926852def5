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
  /** The fixtures that a fixture asks for, where the Playwright config's `use` defines it. */
  fixturesRequestedInConfig(fixture: string): readonly string[];
}

/** A unit of a file, or one of the four keys above. */
export interface Place {
  file: string;
  key: string;
  /** The members that are read from the unit, where nothing else of it is used. */
  path?: readonly string[];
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
