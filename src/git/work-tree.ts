import path from 'node:path';
import { messageOf } from '../shared/errors.js';
import { realPathOf } from '../shared/system/files.js';
import { git, gitFields } from './client.js';
/** The root of the work tree that holds a folder; undefined outside any. */
export async function repositoryRoot(dir: string): Promise<string | undefined> {
  try {
    return realPathOf((await git(dir, ['rev-parse', '--show-toplevel'])).replace(/\r?\n$/, ''));
  } catch (error) {
    return fallBackOutsideGit(error, undefined);
  }
}

function fallBackOutsideGit<T>(error: unknown, fallback: T): T {
  if (messageOf(error).includes('not a git repository')) return fallback;
  throw error;
}

/** Every file of the repository that git does not ignore, relative to `dir`; undefined where git cannot tell. */
export async function repositoryFiles(dir: string): Promise<string[] | undefined> {
  const lists = Promise.all([
    gitFields(dir, ['ls-files', '-z', '--cached', '--recurse-submodules', ':/']),
    gitFields(dir, ['ls-files', '-z', '--others', '--exclude-standard', ':/']),
  ]);
  return (await lists.catch(() => undefined))?.flat();
}

/** Relative to the root. A repository inside this one is listed as a folder, with a slash at its end. */
export async function untrackedFiles(root: string): Promise<string[]> {
  // With the tracked ones, so that it always prints: simple-git waits 50 ms after a command that printed nothing.
  const lines = await gitFields(root, ['ls-files', '-z', '-t', '--cached', '--others', '--exclude-standard']);
  return lines.flatMap((line) => (line.startsWith('?') ? line.slice(2) : []));
}

/** The files and folders that git ignores; none outside a repository. */
export async function ignoredPaths(root: string): Promise<Set<string>> {
  const args = ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory'];
  const names = await gitFields(root, args).catch((error) => fallBackOutsideGit(error, []));
  return new Set(names.map((name) => path.resolve(root, name)));
}

/** Absolute paths, those in submodules too. */
export interface TrackedFiles {
  files: string[];
  /** The symbolic links among them. */
  links: string[];
}

export async function trackedFiles(root: string): Promise<TrackedFiles> {
  const lines = await gitFields(root, ['ls-files', '-z', '--stage', '--recurse-submodules']);
  const pathOf = (line: string): string =>
    root + path.sep + line.slice(line.indexOf('\t') + 1).replaceAll('/', path.sep);
  return { files: lines.map(pathOf), links: lines.filter((line) => line.startsWith('120000')).map(pathOf) };
}
