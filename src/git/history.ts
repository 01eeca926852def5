import { askGit, git } from './client.js';
/** The commit of each revision; undefined for one that this clone does not have. */
export async function commitsOf(dir: string, revisions: readonly string[]): Promise<(string | undefined)[]> {
  const lookUp = async (names: readonly string[]): Promise<string[]> =>
    (
      await git(dir, ['cat-file', '--batch-check'], names.map((name) => `${name.replaceAll('\n', ' ')}\n`).join(''))
    ).split('\n');
  const objects = (await lookUp(revisions))
    .slice(0, revisions.length)
    .map((line) => /^([\da-f]+) (commit|tag) \d+$/.exec(line));
  // A tag is peeled in a second step, since `:/text` would take a suffix for more text.
  return Promise.all(
    objects.map(async (object) =>
      object?.[2] === 'tag' ? askGit(dir, ['rev-parse', '--verify', `${object[1]}^{commit}`]) : object?.[1],
    ),
  );
}

/** The commit that `dir` is at; null outside a repository, and before its first commit. */
export async function headCommit(dir: string): Promise<string | null> {
  return (await askGit(dir, ['rev-parse', '--verify', 'HEAD'])) ?? null;
}

/** Where HEAD left the history of a commit; undefined where the two do not meet in this clone. */
export function mergeBaseWith(dir: string, commit: string): Promise<string | undefined> {
  return askGit(dir, ['merge-base', commit, 'HEAD']);
}

/** How many commits HEAD has that `commit` lacks; undefined where this clone does not have it. */
export async function commitsSince(dir: string, commit: string): Promise<number | undefined> {
  const output = await askGit(dir, ['rev-list', '--count', `${commit}..HEAD`]);
  return output === undefined ? undefined : Number(output);
}

/** The branch that origin/HEAD names, such as `origin/main`. */
export function remoteHead(dir: string): Promise<string | undefined> {
  // Not `--quiet`: simple-git waits 50 ms after a command that printed nothing.
  return askGit(dir, ['symbolic-ref', '--short', 'refs/remotes/origin/HEAD']);
}

export async function remotesOf(dir: string): Promise<string[]> {
  return (await askGit(dir, ['remote']))?.split('\n') ?? [];
}

export async function isShallow(dir: string): Promise<boolean> {
  return (await askGit(dir, ['rev-parse', '--is-shallow-repository'])) === 'true';
}
