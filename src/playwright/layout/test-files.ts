import path from 'node:path';
import { pathToFileURL } from 'node:url';
import picomatch from 'picomatch';
import type { Arguments } from '../../contract/run.js';
import { PwlabsError } from '../../shared/errors.js';
import { filesUnder, realPathOf } from '../../shared/system/files.js';
import { isSource } from '../../shared/system/paths.js';
import { hasOption, optionValues } from '../launch/arguments.js';
import type { FilePattern, Layout, ProjectLayout } from './layout.js';
import { namesProject } from './projects.js';

/** A project, and its part in the run that some arguments ask for. */
export interface ProjectFiles extends ProjectLayout {
  /** A `setup` project runs once, before or after another; one that is `unused` does not run. */
  role: 'specs' | 'setup' | 'unused';
  /** Real paths. */
  files: string[];
  /** Its setup and teardown projects, and theirs. */
  setups: ProjectFiles[];
}

/** Finds each project's test files as Playwright does, without loading them. */
export function testFilesOf(layout: Layout, args: Arguments, ignored: ReadonlySet<string>): ProjectFiles[] {
  const listings = new Map<string, string[]>();
  const projects = layout.projects.map((project): ProjectFiles => {
    const { testDir, respectGitIgnore } = project;
    const key = `${respectGitIgnore} ${testDir}`;
    const dir = realPathOf(testDir);
    if (!listings.has(key)) listings.set(key, filesUnder(dir, respectGitIgnore ? ignored : undefined));
    return { ...project, role: 'unused', files: listings.get(key)?.filter(testMatcherOf(project)) ?? [], setups: [] };
  });

  const chosen = chosenProjects(projects, optionValues(args, '--project'));
  if (!hasOption(args, '--no-deps')) for (const project of projects) project.setups = setupsOf(project, projects);
  for (const project of chosen) project.role = 'specs';
  for (const setup of chosen.flatMap(({ setups }) => setups)) setup.role = 'setup';
  return projects;
}

/** Whether a real path, which need not exist, would be one of a project's test files. */
export function testMatcherOf({ testDir, testMatch, testIgnore }: ProjectLayout): (file: string) => boolean {
  const dir = realPathOf(testDir);
  const [matches, ignores] = [fileMatcherOf(testMatch), fileMatcherOf(testIgnore)];
  return (file) => {
    const named = testDir + file.slice(dir.length);
    return file.startsWith(dir + path.sep) && isSource(file) && matches(named) && !ignores(named);
  };
}

/** Whether the test filters of a command line let a file through. */
export function fileFilterOf(filters: readonly string[]): (file: string) => boolean {
  if (filters.length === 0) return () => true;
  return fileMatcherOf(filters.map((filter) => filterPattern(filter.replace(/(:\d+){1,2}$/, ''), 'the test filter')));
}

/** The expression that Playwright makes of a filter on its command line. `what` names the filter in an error. */
export function filterPattern(text: string, what: string): { source: string; flags: string } {
  const [, source = text, flags = 'i'] = /^\/(.*)\/([gi]*)$/.exec(text) ?? [];
  try {
    return { source: new RegExp(source).source, flags };
  } catch {
    throw new PwlabsError(`${what} "${text}" is not a regular expression.`, {
      cure: 'Put a backslash before a bracket or a star that is part of a name.',
    });
  }
}

function fileMatcherOf(patterns: readonly FilePattern[]): (file: string) => boolean {
  const tests = patterns.map((pattern): ((file: string) => boolean) => {
    if (typeof pattern === 'string') {
      const glob = pattern.startsWith('**/') ? pattern : `**/${pattern}`;
      const matches = picomatch(glob, { dot: true, nocase: true, windows: path.sep === '\\' });
      return (file) => matches(file);
    }
    const expression = new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, ''));
    return (file) => expression.test(file) || (path.sep === '\\' && expression.test(pathToFileURL(file).href));
  });
  return (file) => tests.some((test) => test(file));
}

function chosenProjects(projects: readonly ProjectFiles[], names: readonly string[]): readonly ProjectFiles[] {
  if (names.length === 0) return projects.filter(({ isOptional }) => !isOptional);
  const matching = (name: string): ProjectFiles[] => projects.filter((project) => namesProject(name, project.name));
  const chosen = names.flatMap(matching);
  const unknown = chosen.length === 0 ? names[0] : names.find((name) => !name.includes('*') && !matching(name)[0]);
  if (unknown === undefined) return chosen;
  const named = projects.flatMap(({ name }) => (name ? `"${name}"` : []));
  throw new PwlabsError(`--project names "${unknown}", which the Playwright config does not have.`, {
    cure: named.length > 0 ? `Its projects are ${named.join(', ')}.` : 'It names no projects, so leave --project out.',
  });
}

function setupsOf(project: ProjectFiles, all: readonly ProjectFiles[]): ProjectFiles[] {
  const found = new Set([project]);
  for (const { needs } of found) for (const other of all) if (needs.includes(other.name)) found.add(other);
  return [...found].slice(1);
}
