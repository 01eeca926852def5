import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** The commit that `dir` is at; null outside a repository, and before its first commit. */
export async function headCommit(dir: string): Promise<string | null> {
  return (await git(dir, 'rev-parse', '--verify', 'HEAD'))?.trim() ?? null;
}

/** Every file of the repository that git does not ignore, relative to `dir`; undefined outside a repository. */
export async function repositoryFiles(dir: string): Promise<string[] | undefined> {
  const lists = await Promise.all([
    git(dir, 'ls-files', '-z', '--cached', '--recurse-submodules', ':/'),
    git(dir, 'ls-files', '-z', '--others', '--exclude-standard', ':/'),
  ]);
  return lists[0] === undefined ? undefined : lists.flatMap((list = '') => list.split('\0').filter(Boolean));
}

/** How many commits HEAD has that `commit` lacks; undefined where this clone does not have it. */
export async function commitsSince(dir: string, commit: string): Promise<number | undefined> {
  const output = await git(dir, 'rev-list', '--count', `${commit}..HEAD`);
  return output === undefined ? undefined : Number(output);
}

/** A profile can do without git, so a failure is an answer here. */
async function git(cwd: string, ...args: string[]): Promise<string | undefined> {
  try {
    return (await promisify(execFile)('git', args, { cwd, maxBuffer: 2 ** 29 })).stdout;
  } catch {
    return undefined;
  }
}
