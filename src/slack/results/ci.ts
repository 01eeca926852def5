import { githubEvent } from '../../shared/system/ci.js';
import type { SlackRunResult } from '../types.js';

/** The branch, the commit and the address of this run on GitHub Actions or GitLab. */
export function ciFacts(env: NodeJS.ProcessEnv): SlackRunResult['ci'] {
  if (env.GITHUB_ACTIONS) {
    const { GITHUB_SERVER_URL: server = 'https://github.com', GITHUB_REPOSITORY: repository, GITHUB_RUN_ID: id } = env;
    const attempt = Number(env.GITHUB_RUN_ATTEMPT) > 1 ? `/attempts/${env.GITHUB_RUN_ATTEMPT}` : '';
    // For a pull request GITHUB_SHA is a merge commit, which is on no branch.
    const commit = githubEvent(env).pull_request?.head?.sha ?? env.GITHUB_SHA;
    return {
      // For a pull request GITHUB_REF_NAME is "12/merge".
      branch: env.GITHUB_HEAD_REF || env.GITHUB_REF_NAME,
      commit,
      commitUrl: repository && commit ? `${server}/${repository}/commit/${commit}` : undefined,
      url: repository && id ? `${server}/${repository}/actions/runs/${id}${attempt}` : undefined,
    };
  }
  if (!env.GITLAB_CI) return undefined;
  const commit = env.CI_MERGE_REQUEST_SOURCE_BRANCH_SHA || env.CI_COMMIT_SHA;
  return {
    branch: env.CI_MERGE_REQUEST_SOURCE_BRANCH_NAME || env.CI_COMMIT_REF_NAME,
    commit,
    commitUrl: env.CI_PROJECT_URL && commit ? `${env.CI_PROJECT_URL}/-/commit/${commit}` : undefined,
    url: env.CI_PIPELINE_URL || env.CI_JOB_URL,
  };
}
