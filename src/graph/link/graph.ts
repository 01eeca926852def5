import type { Edit } from '../diff.js';
import type { Module } from '../model.js';
import type { Resolution } from '../resolve/resolver.js';

/** Loading the file: its effects, and those of all that it imports. */
export const LOAD = '(load)';
/** Every unit of the file, each with only what it uses. */
export const ALL_UNITS = '(units)';
/** The file as a whole, with the whole of all that it imports. */
export const FILE = '(file)';
/** The bytes of the file, comments and all. */
export const TEXT = '(text)';

/** What linking asks of the project. Paths are absolute. */
export interface Sources {
  /** A file that is no source code, or is gone, has an empty module. */
  moduleOf(file: string): Module;
  editOf(file: string): Edit | undefined;
  /** Whether any byte of a file has changed, which for source code need not be an edit. */
  isChanged(file: string): boolean;
  resolve(specifier: string, importer: string): Resolution;
  /** What the argument of a `require` or `import()` could load. */
  loadedBy(text: string, importer: string): Dependency[];
  /** The changed files that a string could name, and those that may lead to one. */
  namedBy(text: string, file: string): Dependency[];
  /** The fixtures that a fixture asks for, where the Playwright config's `use` defines it. */
  fixturesRequestedInConfig(fixture: string): readonly string[];
}

/** A unit, or one of the views of a file above. */
export interface Place {
  file: string;
  key: string;
  /** The members that are read from it, where that is all that is used of it. */
  path?: readonly string[];
}

/** What a place depends on. A `doubt` says why that is more than it may really use. */
export interface Dependency extends Place {
  fallback?: string;
  /** It is the member of this name, and is needed only by code that uses it. */
  member?: string;
}

export interface Vertex extends Place {
  dependencies: Edge[];
  dependents: Edge[];
}

export interface Edge extends Pick<Dependency, 'fallback' | 'member'> {
  vertex: Vertex;
}
