import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import type { PlaywrightTestConfig, Project } from '@playwright/test';
import { attempt } from '../../shared/attempt.js';

const DEFAULT_MATCH = '**/*.@(spec|test).?(c|m)[jt]s?(x)';
const DEFAULT_SNAPSHOTS = '{snapshotDir}/{testFileDir}/{testFileName}-snapshots/{arg}{ext}';

/** A glob, or a regular expression in a form that JSON carries. */
export type FilePattern = string | { source: string; flags: string };

export interface ProjectLayout {
  name: string;
  testDir: string;
  testMatch: FilePattern[];
  testIgnore: FilePattern[];
  respectGitIgnore: boolean;
  snapshotDir: string;
  snapshotTemplates: string[];
  /** The projects that run before it or after it. */
  needs: string[];
  /** It has `default: false`, and runs only where `--project` names it. */
  isOptional: boolean;
  /** What `playwright install` calls its browser. */
  browser: string;
  /** Where its app is. */
  use: { baseURL?: string; authOptions?: Record<string, string> };
  /** It has `authSessionEnabled: false`. */
  isSignedOut: boolean;
}

/** What a Playwright config says about the files of its suite. Paths are absolute. */
export interface Layout {
  projects: ProjectLayout[];
  /** Global setup and teardown. */
  globalScripts: string[];
  webServers: { command: string; cwd: string }[];
  /** Each fixture that `use` gives a function for, with the fixtures that this asks for. */
  fixtureWants: [fixture: string, wants: string[]][];
  /** A global setup, a web server or a fixture may yet give a base URL that the config does not show. */
  mayGetBaseUrl: boolean;
  tsconfig: string | undefined;
  shard: { current: number; total: number } | undefined;
  failOnFlakyTests: boolean;
  workers: number | string | undefined;
  fullyParallel: boolean;
}

/** Applies Playwright's defaults and inheritance. */
export function layoutOf(config: PlaywrightTestConfig, configDir: string): Layout {
  const { resolve } = createRequire(path.join(configDir, 'index.js'));
  const script = (name: string): string => attempt(() => resolve(name)) ?? path.resolve(configDir, name);
  const levels: Pick<PlaywrightTestConfig, 'fullyParallel' | 'use' | 'webServer'>[] = [
    config,
    ...(config.projects ?? []),
  ];
  return {
    projects: (config.projects ?? [{}]).map((project) => projectLayoutOf(project, config, configDir)),
    globalScripts: [config.globalSetup ?? [], config.globalTeardown ?? []].flat().map(script),
    webServers: levels
      .flatMap(({ webServer }) => webServer ?? [])
      .flatMap(({ command, cwd = '.' }) => (command ? { command, cwd: path.resolve(configDir, cwd) } : [])),
    fixtureWants: levels.flatMap(({ use = {} }) => Object.entries(use).flatMap(wantsOfOption)),
    mayGetBaseUrl:
      [config.globalSetup ?? []].flat().length > 0 ||
      levels.flatMap(({ webServer }) => webServer ?? []).some(({ port, wait }) => port ?? wait) ||
      levels.some(({ use }) => use?.baseURL && typeof use.baseURL !== 'string'),
    tsconfig: config.tsconfig && path.resolve(configDir, config.tsconfig),
    shard: config.shard ?? undefined,
    failOnFlakyTests: Boolean(config.failOnFlakyTests),
    workers: config.workers,
    fullyParallel: levels.some(({ fullyParallel }) => fullyParallel),
  };
}

/** How many workers Playwright makes of a number, or of a share of the cores such as `50%`. */
export function workerCount(given: number | string = '50%'): number {
  const amount = Number.parseInt(`${given}`, 10) || 1;
  return Math.max(1, `${given}`.endsWith('%') ? Math.floor((availableParallelism() * amount) / 100) : amount);
}

function projectLayoutOf(project: Project, config: PlaywrightTestConfig, configDir: string): ProjectLayout {
  const givenDir = project.testDir ?? config.testDir;
  const testDir = path.resolve(configDir, givenDir ?? '.');
  const template = project.snapshotPathTemplate ?? config.snapshotPathTemplate ?? DEFAULT_SNAPSHOTS;
  const expect = project.expect ?? config.expect;
  const use = { ...config.use, ...project.use };
  const { baseURL, authOptions }: { baseURL?: unknown; authOptions?: unknown } = use;
  const browser = use.channel ?? use.launchOptions?.channel ?? use.browserName ?? use.defaultBrowserType ?? 'chromium';
  return {
    name: project.name ?? config.name ?? '',
    testDir,
    testMatch: patternsOf(project.testMatch ?? config.testMatch ?? DEFAULT_MATCH),
    testIgnore: patternsOf(project.testIgnore ?? config.testIgnore ?? []),
    respectGitIgnore: project.respectGitIgnore ?? config.respectGitIgnore ?? !givenDir,
    snapshotDir: path.resolve(configDir, project.snapshotDir ?? config.snapshotDir ?? testDir),
    snapshotTemplates: [
      template,
      expect?.toHaveScreenshot?.pathTemplate,
      expect?.toMatchAriaSnapshot?.pathTemplate,
    ].filter((given) => given !== undefined),
    needs: [project.dependencies ?? [], project.teardown ?? []].flat(),
    isOptional: project.default === false,
    browser: String(browser),
    isSignedOut: (use as { authSessionEnabled?: unknown }).authSessionEnabled === false,
    use: { baseURL: typeof baseURL === 'string' ? baseURL : undefined, authOptions: textsOf(authOptions) },
  };
}

function textsOf(options: unknown): Record<string, string> {
  return Object.fromEntries(Object.entries(options ?? {}).filter(([, value]) => typeof value === 'string'));
}

/** Playwright too reads a fixture's wants from the text of its first parameter. */
function wantsOfOption([name, given]: [string, unknown]): Layout['fixtureWants'] {
  const [value] = [given].flat();
  const pattern = typeof value === 'function' ? /\(\s*\{([^}]*)/.exec(String(value))?.[1] : undefined;
  return pattern ? [[name, pattern.match(/[\w$]+/g) ?? []]] : [];
}

function patternsOf(given: string | RegExp | (string | RegExp)[]): FilePattern[] {
  return [given].flat().map((each) => (typeof each === 'string' ? each : { source: each.source, flags: each.flags }));
}
