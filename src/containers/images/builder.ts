/** One build. Its paths are absolute. */
export interface BuildJob {
  name: string;
  context: string;
  file: string;
  args: Record<string, string>;
  target: string | undefined;
  platform: string | undefined;
  alwaysPull: boolean;
  signal: AbortSignal;
}

/** Gives why the build failed, if it did. */
export type Builder = (job: BuildJob) => Promise<{ reason: string; output: string } | undefined>;
