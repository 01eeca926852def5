import type { SlackRunResult } from '../types.js';

/** The branch, the commit and the address of this run on GitHub Actions or GitLab. */
export function ciFacts(env: NodeJS.ProcessEnv): SlackRunResult['ci'] {
  if (env.GITHUB_ACTIONS) {
    const { GITHUB_SERVER_URL: server = 'https://github.com', GITHUB_REPOSITORY: repository, GITHUB_RUN_ID: id } = env;
    const attempt = Number(env.GITHUB_RUN_ATTEMPT) > 1 ? `/attempts/${env.GITHUB_RUN_ATTEMPT}` : '';
    return {
      // For a pull request GITHUB_REF_NAME is "12/merge".
      branch: env.GITHUB_HEAD_REF || env.GITHUB_REF_NAME,
      commit: env.GITHUB_SHA,
      url: repository && id ? `${server}/${repository}/actions/runs/${id}${attempt}` : undefined,
    };
  }
  if (!env.GITLAB_CI) return undefined;
  return {
    branch: env.CI_MERGE_REQUEST_SOURCE_BRANCH_NAME || env.CI_COMMIT_REF_NAME,
    commit: env.CI_COMMIT_SHA,
    url: env.CI_PIPELINE_URL || env.CI_JOB_URL,
  };
}
