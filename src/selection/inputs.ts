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
  /** Those that the skip patterns let through. */
  changes: readonly Change[];
  /** Their text at the merge base. */
  before: ReadonlyMap<string, string>;
  sources: ProjectSources;
  recording: Recording | undefined;
  /** Without one, only the text of the code is gone by. */
  loader: Loader | undefined;
}

/** Finds out, by loading files, what their text cannot show. */
export interface Loader {
  list(specs: readonly string[]): Promise<Listing>;
  canLoad(scripts: readonly string[]): Promise<boolean>;
}
