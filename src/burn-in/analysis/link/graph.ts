import type { Edit } from '../diff.js';
import type { Module } from '../model.js';
import type { Resolution } from '../resolve/resolver.js';

/** Loading the file: its effects, and those of all that it imports. */
export const LOAD = '(load)';
/** Every unit of the file, each with only what it uses. */
export const ALL_UNITS = '(units)';
/** The file as a whole, with the whole of all that it imports. */
export const FILE = '(file)';

/** What linking asks of the project. Paths are absolute. */
export interface Sources {
  /** A file that is no source code, or is gone, has an empty module. */
  moduleOf(file: string): Module;
  editOf(file: string): Edit | undefined;
  resolve(specifier: string, importer: string): Resolution;
  /** The files that a computed specifier could load. */
  filesLoadedBy(specifier: string, importer: string): string[];
  /** The scripts, and the changed data files, that a string could name. */
  filesNamedBy(text: string, file: string): string[];
}

/** A unit, or one of the three views of a file above. */
export interface Place {
  file: string;
  key: string;
  /** The members that are read from it, where that is all that is used of it. */
  path?: readonly string[];
}

/** What a place depends on. A `doubt` says why that is more than it may really use. */
export interface Need extends Place {
  doubt?: string;
}

export interface Vertex extends Place {
  dependents: { vertex: Vertex; doubt: string | undefined }[];
}
