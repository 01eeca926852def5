import path from 'node:path';
import type { PlaywrightTestConfig, Project } from '@playwright/test';
import type { Narrowing } from '../../contract/tests.js';
import { escapeRegExp } from '../../shared/text.js';

/** In a title, stands for a part that is known only at run time. */
export const ANY_TEXT = '\0';
/** V8 refuses a very large expression, and thousands of small ones are slow. */
const FILES_PER_PATTERN = 100;
/** A tag may hold spaces. */
const TAGS = '(?: @.*)?';

/**
 * Limits a config to some files and tests. Filters on the command line cannot: there is no room for thousands,
 * they join the user's own with "or", and Playwright 1.57 loads every file before it applies `--test-list`.
 */
export function narrowConfig(
  config: PlaywrightTestConfig,
  narrowing: Narrowing,
  configDir: string,
): PlaywrightTestConfig {
  const rootDir = path.resolve(configDir, config.testDir ?? '.');
  const narrow = <Target extends Project | PlaywrightTestConfig>(project: Target): Target => {
    const name = project.name ?? config.name ?? '';
    const entries = narrowing.filter(([known]) => known === name).map(([, specs]) => specs);
    if (entries.includes('all')) return project;
    const specs = entries.flatMap((entry) => (entry === 'all' ? [] : entry));
    const others = specs.flatMap(({ file, tests }) =>
      tests ? otherTests(name, path.relative(rootDir, file), tests) : [],
    );
    const grepInvert = [project.grepInvert ?? config.grepInvert ?? [], others].flat();
    return { ...project, testMatch: exactly(specs.map(({ file }) => file)), ...(others.length > 0 && { grepInvert }) };
  };
  return config.projects ? { ...config, projects: config.projects.map(narrow) } : narrow(config);
}

/** Whether a test's titles are those that were read from its declaration. */
export function titlesMatch(declared: readonly string[], actual: readonly string[]): boolean {
  const fits = (title: string, index: number): boolean =>
    title.includes(ANY_TEXT)
      ? new RegExp(`^${titleSource(title)}$`, 's').test(actual[index] ?? '')
      : title === actual[index];
  return declared.length === actual.length && declared.every(fits);
}

function titleSource(title: string): string {
  return title.split(ANY_TEXT).map(escapeRegExp).join('.*');
}

function exactly(files: readonly string[]): RegExp[] {
  return Array.from({ length: Math.ceil(files.length / FILES_PER_PATTERN) }, (_, index) => {
    const some = files.slice(index * FILES_PER_PATTERN, (index + 1) * FILES_PER_PATTERN);
    return new RegExp(`^(?:${some.map(escapeRegExp).join('|')})$`);
  });
}

/** Playwright matches against the project, the file and the titles, each followed by its tags, joined by spaces. */
function otherTests(project: string, file: string, tests: readonly string[][]): RegExp {
  const kept = tests.map((titles) => titles.map((title) => ` ${titleSource(title)}${TAGS}`).join(''));
  // `--browser` names the projects of a config that has none.
  const name = project ? escapeRegExp(project) : '\\w*';
  return new RegExp(`^ ?${name}${TAGS} ${escapeRegExp(file)}(?= )(?!${TAGS}(?:${kept.join('|')})$)`, 's');
}
