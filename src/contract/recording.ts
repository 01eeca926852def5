/** What burn-in asks of a recorded profile. Paths are relative to the repository's root, with `/`. */
export interface Recording {
  /** One line on where it came from and how old it is. */
  description: string;
  commit: string | null;
  /** Gives the function that finds the tests which a changed app file reaches; undefined for a file that is not known. */
  lookUp(code: AppCode): (file: string) => RecordedTest[] | undefined;
  /** The tests that were recorded without the code of a web server; undefined where that is all of them. */
  testsWithoutServer(): RecordedTest[] | undefined;
  /** The title paths of a spec's recorded tests. */
  titlesIn(spec: string): string[][];
  /** How long a spec file takes, in milliseconds; an estimate for one that was never recorded. */
  durationOf(spec: string): number;
  /** The median duration of a test. */
  usualMs: number;
  /** The durations of a spec's recorded tests, in each project. */
  timesIn(spec: string): { project: string; titlePath: string[]; ms: number }[];
}

/** What the profile asks of burn-in in turn, which knows how files are linked. */
export interface AppCode {
  versionsOf(file: string): FileChange;
  /** The scripts that differed at the profile's commit, with their text then, if they had one. */
  drifted: ReadonlyMap<string, string | undefined>;
  /** Whether an import of a file's can fail, or run more than declarations. */
  hasEffects(file: string, specifier: string): boolean;
  lacksExport(file: string, specifier: string, name: string): boolean;
  /** Whether a class of a file, and all that it extends, is the project's own. */
  isOwnClass(file: string, name: string): boolean;
}

/** The text at the merge base and now; undefined where the file did not, or does not, exist. */
export interface FileChange {
  before: string | undefined;
  after: string | undefined;
}

export interface RecordedTest {
  spec: string;
  /** The titles of its describe blocks, then its own. */
  titlePath: string[];
  /** Such as "recorded at 1a2b3c4". */
  why: string;
}
