/** The durations in a recorded profile. Paths are relative to the repository's root, with `/`. */
export interface Recording {
  /** One line on where it came from and how old it is. */
  description: string;
  /** How long a spec file takes, in milliseconds; an estimate for one that was never recorded. */
  durationOf(spec: string): number;
  /** The median duration of a test. */
  usualMs: number;
  /** The durations of a spec's recorded tests, in each project. */
  timesIn(spec: string): { project: string; titlePath: string[]; ms: number }[];
}
