import { PwlabsError } from '../../shared/errors.js';
import { shellQuote } from '../shell.js';
import { askGit } from './repository.js';

export interface Base {
  /** The revision that was found, such as `origin/main` for `main`. */
  base: string;
  mergeBase: string;
}

/** Finds the revision to compare with, and where this branch left it. */
export async function findBase(root: string, given: string | undefined): Promise<Base> {
  const target = process.env.GITHUB_BASE_REF || process.env.CI_MERGE_REQUEST_TARGET_BRANCH_NAME;
  for (const base of await candidatesFor(root, given, target)) {
    const tip = await commitOf(root, base);
    if (!tip) continue;
    const mergeBase = await askGit(root, ['merge-base', tip, 'HEAD']);
    if (mergeBase) return { base, mergeBase };
    throw await noMergeBase(root, base);
  }
  throw await unknownBase(root, given ?? target);
}

async function candidatesFor(root: string, given: string | undefined, target: string | undefined): Promise<string[]> {
  if (given) return [given, `origin/${given}`];
  // A CI machine's local branch may be left over from an earlier job.
  if (target) return [`origin/${target}`, target];
  const remoteHead = await askGit(root, ['symbolic-ref', '--quiet', '--short', 'refs/remotes/origin/HEAD']);
  return [...(remoteHead ? [remoteHead] : []), 'main', 'origin/main', 'master', 'origin/master'];
}

async function commitOf(root: string, revision: string): Promise<string | undefined> {
  if (revision.startsWith('-')) return undefined;
  // In two steps, since `:/text` would take a suffix for more text.
  const object = await askGit(root, ['rev-parse', '--verify', '--quiet', revision]);
  return object && askGit(root, ['rev-parse', '--verify', '--quiet', `${object}^{commit}`]);
}

async function noMergeBase(root: string, base: string): Promise<PwlabsError> {
  if (await isShallow(root)) {
    return new PwlabsError(`this is a shallow clone, whose history ends before HEAD meets ${base}.`, {
      cure: 'Fetch the rest: git fetch --unshallow origin\nOn GitHub, set fetch-depth: 0; on GitLab, GIT_DEPTH: 0.',
    });
  }
  return new PwlabsError(`HEAD and ${base} have no commit in common.`, {
    cure: 'Give --base-branch the branch that this one came from. To list them: git branch --all',
  });
}

async function unknownBase(root: string, name: string | undefined): Promise<PwlabsError> {
  if (!(await commitOf(root, 'HEAD'))) {
    return new PwlabsError('this branch has no commit yet, so there is nothing to compare with.', {
      cure: 'Make one: git add --all && git commit --message "Start"',
    });
  }
  const shallow = await isShallow(root);
  const what = name
    ? `the base "${name}" is not in this ${shallow ? 'shallow clone' : 'repository'}.`
    : `no base was given, and this ${shallow ? 'shallow clone' : 'repository'} has no origin/HEAD, main or master.`;
  const remotes = (await askGit(root, ['remote']))?.split('\n') ?? [];
  const remote = remotes.find((known) => name?.startsWith(`${known}/`)) ?? 'origin';
  const branch = name?.startsWith(`${remote}/`) ? name.slice(remote.length + 1) : (name ?? 'main');
  const isBranch = !/^-|^[\da-f]{7,}$|[~^:@]|^refs\//.test(branch);
  const refspec = isBranch ? [shellQuote(`${branch}:refs/remotes/${remote}/${branch}`)] : [];
  const fetch = ['git fetch', ...(shallow ? ['--unshallow'] : []), remote, ...refspec].join(' ');
  return new PwlabsError(what, {
    cure: `Fetch it: ${fetch}\nOr name another with --base-branch. To list the branches: git branch --all`,
  });
}

async function isShallow(root: string): Promise<boolean> {
  return (await askGit(root, ['rev-parse', '--is-shallow-repository'])) === 'true';
}
