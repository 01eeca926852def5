/** What burn-in asks of a recorded profile. Paths are relative to the repository's root, with `/`. */
export interface Recording {
  /** One line on where it came from and how old it is. */
  description: string;
  /** The tests that a change to an app file reaches; undefined where the profile does not know the file. */
  testsFor(change: FileChange): RecordedTest[] | undefined;
  /** The title paths of a spec's recorded tests. */
  titlesIn(spec: string): string[][];
  /** How long a spec file takes, in milliseconds; an estimate for one that was never recorded. */
  durationOf(spec: string): number;
}

export interface FileChange {
  file: string;
  /** The text at the merge base and now; undefined where the file did not, or does not, exist. */
  before: string | undefined;
  after: string | undefined;
}

interface RecordedTest {
  spec: string;
  /** The titles of its describe blocks, then its own. */
  titlePath: string[];
  /** Such as "recorded at 1a2b3c4". */
  why: string;
}
