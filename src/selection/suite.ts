import path from 'node:path';
import type { StackInput } from '../contract/containers.js';
import type { Arguments, PlaywrightProject, Project } from '../contract/run.js';
import { ignoredPaths } from '../git/work-tree.js';
import { filtersOf, optionValue } from '../playwright/launch/arguments.js';
import type { Layout } from '../playwright/layout/layout.js';
import { fileFilterOf, type ProjectFiles, testFilesOf } from '../playwright/layout/test-files.js';
import { realPathOf } from '../shared/system/files.js';
import { ancestorsOf } from '../shared/system/paths.js';
import { matcherOf, type Patterns } from './patterns.js';

const LOCKFILES = ['package-lock.json', 'npm-shrinkwrap.json', 'yarn.lock', 'pnpm-lock.yaml', 'bun.lock', 'bun.lockb'];

/** The suite that specs are selected from. Paths are absolute and real. */
export interface Suite extends Pick<Layout, 'webServers' | 'fixtureWants'> {
  root: string;
  configDir: string;
  projects: ProjectFiles[];
  /** The files that concern every spec, with all that they import. */
  globals: string[];
  /** What the run's containers are made from. These paths may lead through links. */
  stack: StackInput[];
  playwrightConfig: string | undefined;
  pwlabsConfig: string | undefined;
  /** The one tsconfig for all files, where there is one. */
  tsconfig: string | undefined;
  /** Whether the command's filters let a spec through. */
  isWanted(spec: string): boolean;
}

export interface SuiteOptions {
  root: string;
  playwright: PlaywrightProject;
  layout: Layout;
  args: Arguments;
  /** Where given, the only specs that may be selected. */
  only: Patterns | undefined;
  stack?: StackInput[];
}

/** Finds the suite's files, from the two configs and the command's filters. */
export async function readSuite(
  project: Project,
  { root, playwright, layout, args, only, stack = [] }: SuiteOptions,
): Promise<Suite> {
  const configDir = realPathOf(playwright.configDir);
  const ignored = layout.projects.some(({ respectGitIgnore }) => respectGitIgnore)
    ? await ignoredPaths(root)
    : new Set<string>();
  const [passesFilters, matchesOnly] = [fileFilterOf(filtersOf(args)), only && matcherOf(only)];
  const [playwrightConfig, pwlabsConfig, tsconfig] = [
    playwright.configFile,
    project.configFile,
    optionValue(args, '--tsconfig') || layout.tsconfig,
  ].map((file) => file && realPathOf(path.resolve(file)));
  const { auth, envFiles, compose } = project.config;
  const ofCompose = [compose?.file ?? [], compose?.envFiles ?? []].flat();
  const named = [
    ...layout.globalScripts,
    ...envFiles,
    ...ofCompose,
    ...(typeof auth?.provider === 'string' ? [auth.provider] : []),
  ];
  const globals = [
    playwrightConfig,
    pwlabsConfig,
    ...named.map((file) => realPathOf(path.resolve(project.dir, file))),
    ...ancestorsOf(configDir).flatMap((dir) => LOCKFILES.map((name) => path.join(dir, name))),
  ];
  return {
    root,
    configDir,
    projects: testFilesOf(layout, args, ignored),
    globals: globals.filter((file) => file !== undefined),
    stack,
    playwrightConfig,
    pwlabsConfig,
    tsconfig,
    webServers: layout.webServers,
    fixtureWants: layout.fixtureWants,
    isWanted: (spec) => passesFilters(spec) && (!matchesOnly || matchesOnly(spec) !== undefined),
  };
}

/** The test files of every project, whether it runs or not. */
export function allTestFiles({ projects }: Suite): Set<string> {
  return new Set(projects.flatMap(({ files }) => files));
}

/** The spec files that this burn-in may select. */
export function specsOf({ projects, isWanted }: Suite): Set<string> {
  return new Set(projects.flatMap(({ role, files }) => (role === 'specs' ? files.filter(isWanted) : [])));
}

/** For each file of a setup or teardown project, the specs that it runs for. */
export function setupFilesOf({ projects, isWanted }: Suite): Map<string, Set<string>> {
  const served = new Map<string, Set<string>>();
  for (const { files, setups } of projects.filter(({ role }) => role === 'specs')) {
    const specs = setups.length > 0 ? files.filter(isWanted) : [];
    for (const setup of specs.length > 0 ? setups.flatMap((project) => project.files) : []) {
      served.set(setup, new Set([...(served.get(setup) ?? []), ...specs]));
    }
  }
  return served;
}
