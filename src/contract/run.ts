import type { PlaywrightTestConfig } from '@playwright/test';
import type { Cause } from './provocation.js';
import type { Narrowing, ReportedResults } from './tests.js';

/**
 * A config after validation, with its defaults. Each feature's `schema.ts` adds its own section to this interface, so
 * that the contract need not know the features.
 */
export interface Config {
  playwrightConfig?: string | undefined;
  envFiles: string[];
}

/** One option of `playwright test` with its values, or one test filter. */
export interface Argument {
  /** The option's long name; undefined for a test filter. */
  name?: string | undefined;
  values: string[];
  /** The words as they were typed. */
  words: string[];
}

export type Arguments = readonly Argument[];

/** A validated config, and where it came from. */
export interface Project {
  config: Config;
  /** Undefined where the project has no pwlabs config. */
  configFile: string | undefined;
  /** The folder that the config's paths are relative to. */
  dir: string;
}

/** The facts of a run. Plain data, which Playwright's processes get from `currentRun()`. */
export interface RunInfo extends Project {
  /** `playwright` is a plain Playwright run of a config that uses `withPwlabs`. A `trial` is a batch that no report shows. */
  command: 'test' | 'burn-in' | 'playwright' | 'trial';
  /** `list` runs no test; `ui` is UI mode, or an editor's test server. */
  mode: 'run' | 'list' | 'ui';
  /** `--record` was given. */
  record: boolean;
  /** It is `pwlabs auth login`, which runs no test. */
  onlyLogsIn: boolean;
  /** What disturbs the tests, in a replay or a trial. */
  provokeWith: Cause | undefined;
  /** Such as "2/4", where the command line or a burn-in's plan names a shard. */
  shard: string | undefined;
  /** How many of the first shards have anything to run, where that may not be all. */
  busyShards: number | undefined;
  /** The shard is to be split by the durations in a profile, if there is one. */
  balance: boolean;
  /** The arguments of `playwright test`. */
  args: Arguments;
  /** The process that owns the run. */
  pid: number;
  /** A private folder that lasts as long as the run. */
  scratchDir: string;
  playwright: PlaywrightProject;
  /** There in the processes of a Playwright that the engine started. */
  batch?: BatchFacts;
}

/** What one start of Playwright is told, besides the facts of the run. */
export interface BatchFacts {
  /** Its private folder. */
  dir: string;
  /** What it runs, where that is not the whole suite. */
  narrowing?: Narrowing | undefined;
  /** The ids of its tests, in the order in which to run them. */
  order?: string[] | undefined;
  /** The port on loopback at which the engine decides when it goes on. */
  enginePort?: number | undefined;
  /** After its tests it keeps its servers up, as the host of later batches. */
  isHost?: boolean | undefined;
  /** The host whose servers and set-up it uses, with the variables that the host's workers had. */
  host?: { dir: string; env: NodeJS.ProcessEnv } | undefined;
}

/** The user's Playwright installation and config. */
export interface PlaywrightProject {
  /** The module that specs import `test` from. */
  entry: string;
  cli: string;
  version: string;
  /** The user's own config; undefined where there is none. */
  configFile: string | undefined;
  configDir: string;
  /** The value of `--browser`. */
  browser: string | undefined;
}

/** A run as its steps see it, in pwlabs' own process. */
export interface Run extends RunInfo {
  /** Playwright's environment. A step may add to it. */
  env: NodeJS.ProcessEnv;
  /** Aborts on SIGINT, SIGTERM and SIGHUP. */
  signal: AbortSignal;
  /** Registers an undo; call it before starting the thing. `name` completes "could not …". */
  defer(name: string, undo: () => unknown): void;
}

/** A feature's part in a run, in pwlabs' own process. */
export interface Step {
  /** Before Playwright is spawned. Must settle promptly once `run.signal` aborts. */
  start?(run: Run): Promise<void> | void;
  /** After Playwright has exited, and before the undo. Gives the run's exit code. */
  finish?(run: Run, exitCode: number, results: () => ReportedResults): Promise<number> | number;
  /** In place of `finish`, when any step failed or was interrupted before Playwright was spawned. */
  fail?(run: Run, error: unknown): Promise<void> | void;
}

/** A feature's part in Playwright's processes. Making one has no side effect and does not load Playwright. */
export interface Preset {
  /** Boxed wiring, as `test.extend` takes it, that is added to the `test` of `@playwright/test`. */
  fixtures?: object;
  /** Absolute paths. Each reporter reads `currentRun()`, and has `printsToStdio()` return false. */
  reporters?: string[];
  /** Those that come before the user's own, so that what they add to a test is in the user's reports. */
  leadingReporters?: string[];
  configure?(config: PlaywrightTestConfig): PlaywrightTestConfig;
}
