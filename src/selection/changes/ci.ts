// What CI systems say of the change that they are building.
import { githubEvent } from '../../shared/system/ci.js';

/** The variables that hold a pull request's target: GitHub, GitLab, Jenkins, Azure, Bitbucket, Buildkite. */
const TARGETS = [
  'GITHUB_BASE_REF',
  'CI_MERGE_REQUEST_TARGET_BRANCH_NAME',
  'CHANGE_TARGET',
  'SYSTEM_PULLREQUEST_TARGETBRANCH',
  'BITBUCKET_PR_DESTINATION_BRANCH',
  'BUILDKITE_PULL_REQUEST_BASE_BRANCH',
];

/** The branch that the change will be merged into. A merge queue also names the commit. */
export function targetsOf(env: NodeJS.ProcessEnv): { branch?: string; commit?: string } {
  const queue = githubEvent(env).merge_group;
  const branch = queue?.base_ref ?? TARGETS.map((name) => env[name]).find(Boolean);
  return { branch: branch && branchName(branch), commit: queue?.base_sha };
}

/** The branch that was pushed to, and its commit before the push. On Jenkins that is the last good build's commit. */
export function pushOf(env: NodeJS.ProcessEnv): { branch: string; before: string } | undefined {
  const { ref, before } = env.GITHUB_EVENT_NAME === 'push' ? githubEvent(env) : {};
  const [branch, commit] = [
    ref ?? (before && env.GITHUB_REF) ?? env.CI_COMMIT_BRANCH ?? env.BRANCH_NAME ?? env.GIT_BRANCH,
    before ?? env.CI_COMMIT_BEFORE_SHA ?? env.GIT_PREVIOUS_SUCCESSFUL_COMMIT,
  ];
  return branch && commit ? { branch: branchName(branch), before: commit } : undefined;
}

/** `main`, for `origin/main` and `refs/heads/main` too. */
export function branchName(ref: string): string {
  return ref.replace(/^(refs\/heads\/|(refs\/remotes\/)?origin\/)/, '');
}
