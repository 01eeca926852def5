import { commitsOf, headCommit, isShallow, mergeBaseWith, remoteHead, remotesOf } from '../../git/history.js';
import { repositoryRoot } from '../../git/work-tree.js';
import { PwlabsError } from '../../shared/errors.js';
import { shellQuote } from '../../shared/system/shell.js';
import { branchName, pushOf, targetsOf } from './ci.js';

export interface Base {
  /** The revision that was found, such as `origin/main` for `main`. */
  base: string;
  mergeBase: string;
}

/** The root of the repository that holds a folder. */
export async function findRoot(dir: string): Promise<string> {
  const root = await repositoryRoot(dir);
  if (root) return root;
  throw new PwlabsError(`burn-in compares with git history, and ${dir} is not in a git repository.`, {
    cure: 'Run it in a clone, or start one: git init && git add --all && git commit --message "Start"',
  });
}

/**
 * Finds the revision to compare with, and its merge base. Where HEAD is part of the base branch, the revision is the
 * commit before the push. `isHead` says that no such commit is known, so no commits are compared.
 */
export async function findBase(root: string, given: string | undefined): Promise<Base & { isHead: boolean }> {
  const target = targetsOf(process.env);
  const candidates = await candidatesFor(root, given, target);
  const push = pushOf(process.env);
  const [head, before, ...tips] = await commitsOf(root, ['HEAD', push?.before ?? 'HEAD', ...candidates]);
  const [base, tip] = [candidates.find((_, index) => tips[index]), tips.find(Boolean)];
  if (!base || !tip) throw await unknownBase(root, given ?? target.branch);
  const mergeBase = tip === head ? head : await mergeBaseWith(root, tip);
  if (!mergeBase) throw await noMergeBase(root, base);

  const isPushToBase = mergeBase === head && push?.branch === branchName(base);
  const beforePush = isPushToBase && before ? await mergeBaseWith(root, before) : undefined;
  if (before && beforePush) return { base: before, mergeBase: beforePush, isHead: beforePush === head };
  return { base, mergeBase, isHead: mergeBase === head };
}

async function candidatesFor(
  root: string,
  given: string | undefined,
  { branch, commit }: ReturnType<typeof targetsOf>,
): Promise<string[]> {
  if (given) return [given, `origin/${given}`];
  // A CI machine's local branch may be left over from an earlier job.
  if (branch || commit) return [commit ?? [], branch ? [`origin/${branch}`, branch] : []].flat();
  const usual = await remoteHead(root);
  return [...(usual ? [usual] : []), 'main', 'origin/main', 'master', 'origin/master'];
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
  if (!(await headCommit(root))) {
    return new PwlabsError('this branch has no commit yet, so there is nothing to compare with.', {
      cure: 'Make one: git add --all && git commit --message "Start"',
    });
  }
  const shallow = await isShallow(root);
  const what = name
    ? `the base "${name}" is not in this ${shallow ? 'shallow clone' : 'repository'}.`
    : `no base was given, and this ${shallow ? 'shallow clone' : 'repository'} has no origin/HEAD, main or master.`;
  const remotes = await remotesOf(root);
  const remote = remotes.find((known) => name?.startsWith(`${known}/`)) ?? 'origin';
  const branch = name?.startsWith(`${remote}/`) ? name.slice(remote.length + 1) : (name ?? 'main');
  const isBranch = !/^-|^[\da-f]{7,}$|[~^:@]|^refs\//.test(branch);
  const refspec = isBranch ? [shellQuote(`${branch}:refs/remotes/${remote}/${branch}`)] : [];
  const fetch = ['git fetch', ...(shallow ? ['--unshallow'] : []), remote, ...refspec].join(' ');
  return new PwlabsError(what, {
    cure: `Fetch it: ${fetch}\nOr name another with --base-branch. To list the branches: git branch --all`,
  });
}
