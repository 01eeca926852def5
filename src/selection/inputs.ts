import type { Recording } from '../contract/recording.js';
import type { Change } from '../git/changes.js';
import type { Listing } from '../playwright/layout/list.js';
import type { SelectionSettings } from './settings.js';
import type { ProjectSources } from './sources.js';
import type { Suite } from './suite.js';

/** What the search for affected specs works from. */
export interface Inputs {
  suite: Suite;
  settings: SelectionSettings;
  /** The changes that the skip patterns let through. */
  changes: readonly Change[];
  sources: ProjectSources;
  recording: RecordedCoverage | undefined;
  /** Without a loader, selection goes by the text of the code alone. */
  loader: Loader | undefined;
}

/** What selection asks of a recorded profile. */
export interface RecordedCoverage extends Recording {
  /** Gives the function that finds the tests affected by a changed app file, or undefined for an unrecorded file. */
  lookUp(sources: ProjectSources): Promise<(file: string) => RecordedTest[] | undefined>;
  /** Whether the recording shows every test that loads a file, so that no guess by a wildcard is needed. */
  replacesGuesses(file: string): boolean;
  /** The tests that were recorded without the code of a web server; undefined where that is all of them. */
  testsWithoutServer(): RecordedTest[] | undefined;
  /** The title paths of a spec's recorded tests. */
  titlesIn(spec: string): string[][];
}

export interface RecordedTest {
  /** Relative to the repository's root, with `/`. */
  spec: string;
  /** The titles of its describe blocks, then its own. */
  titlePath: string[];
  /** Such as "recorded at 1a2b3c4". */
  why: string;
}

/** Finds out, by loading files, what their text cannot show. */
export interface Loader {
  list(specs: readonly string[]): Promise<Listing>;
  canLoad(scripts: readonly string[]): Promise<boolean>;
}
