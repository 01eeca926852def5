import { parseJson } from '../values.js';
import { contentOf } from './files.js';

/** The parts of GitHub's event file that pwlabs reads. */
interface GitHubEvent {
  pull_request?: { head?: { sha?: string } };
  merge_group?: { base_sha?: string; base_ref?: string };
  ref?: string;
  before?: string;
}

/** Azure and older Jenkins do not set CI. */
export function isCi({ CI, TF_BUILD, JENKINS_URL }: NodeJS.ProcessEnv = process.env): boolean {
  return !/^(false|0|)$/i.test(CI ?? TF_BUILD ?? JENKINS_URL ?? '');
}

/** Empty where there is none, as in a container that was given the runner's variables and not its files. */
export function githubEvent({ GITHUB_EVENT_PATH = '' }: NodeJS.ProcessEnv): GitHubEvent {
  return parseJson(contentOf(GITHUB_EVENT_PATH) ?? '') ?? {};
}
