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
  lookUp(sources: ProjectSources): Promise<LookUp>;
  /** Whether the recording shows every test that loads a file, so that no guess by a wildcard is needed. */
  replacesGuesses(file: string): boolean;
  /** The tests that were recorded without the code of a web server; undefined where that is all of them. */
  testsWithoutServer(): RecordedTest[] | undefined;
  /** The title paths of a spec's recorded tests. */
  titlesIn(spec: string): string[][];
}

/** Only the recorded tests that still `exist` count. */
export type LookUp = (file: string, exists?: (test: RecordedTest) => boolean) => RecordedChange | undefined;

/** What a profile knows of the change to one file. */
export interface RecordedChange {
  tests: RecordedTest[];
  /** The edits that reach no recorded test, each by the name of its function or binding. */
  untested: string[];
  /** The changed files that began or ceased to use this file's names, and whose tests therefore test this change. */
  usedBy: string[];
}

export interface RecordedTest {
  /** Relative to the repository's root, with `/`. */
  spec: string;
  /** The titles of its describe blocks, then its own. */
  titlePath: string[];
  /** Such as "Cart › add, recorded at 1a2b3c4". */
  why: string;
}

/** Finds out, by loading files, what their text cannot show. */
export interface Loader {
  list(specs: readonly string[]): Promise<Listing>;
  canLoad(scripts: readonly string[]): Promise<boolean>;
}
