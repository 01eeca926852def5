import { existsSync } from 'node:fs';
import path from 'node:path';
import { loadProject } from '../config/load.js';
import { standInExports } from '../containers/declared/exports.js';
import { hasContainers } from '../contract/containers.js';
import type { Project } from '../contract/run.js';
import { locatePlaywright } from '../playwright/launch/locate.js';
import { readLayout } from '../playwright/layout/read.js';
import { findBase } from '../selection/changes/base.js';
import { branchName } from '../selection/changes/ci.js';
import { attempt } from '../shared/attempt.js';
import { contentOf } from '../shared/system/files.js';
import { ancestorsOf, relativePosix } from '../shared/system/paths.js';
import { shellQuote } from '../shared/system/shell.js';
import { warn } from '../shared/terminal.js';
import { installedAt, managerOf } from './package-manager.js';
import { template } from './template.js';

export type Service = 'github' | 'gitlab';

/** Yarn's own launcher would keep a signal from pwlabs. */
const UNDER_PLUG_AND_PLAY = 'env NODE_OPTIONS="$(yarn node -p process.env.NODE_OPTIONS)" node "$(yarn bin pwlabs)"';

/** The workflow for the project in a folder, and where in its repository it belongs. */
export async function workflowFor(
  service: Service,
  dir: string,
): Promise<{ file: string; text: string; advice?: string }> {
  const root = ancestorsOf(dir).find((folder) => existsSync(path.join(folder, '.git'))) ?? dir;
  const project = attempt(() => loadProject());
  const { install, exec, isPlugAndPlay } = managerOf(dir);
  const folder = relativePosix(root, dir) || '.';
  const configured = branchIn(project?.config.burnIn.baseBranch);
  // These two stand in double-quoted YAML, which escapes as JSON does.
  const inQuotes = (text: string): string => JSON.stringify(text).slice(1, -1);
  const values: Record<string, string> = {
    dir: inQuotes(folder),
    cd: inQuotes(`cd ${shellQuote(`./${folder}`, 'linux')}`),
    branch: JSON.stringify(configured ?? (await usualBranch(root))),
    gitlabBranch: configured ? JSON.stringify(configured) : '$CI_DEFAULT_BRANCH',
    install,
    browsers: [exec, 'playwright install --with-deps', ...(await browsersOf(project))].join(' '),
    pwlabs: isPlugAndPlay ? UNDER_PLUG_AND_PLAY : installedAt(dir, '.bin/pwlabs'),
  };
  const text = template(`${service}-workflow.yml`)
    .replace(/^(.*) # with containers\n/gm, project && hasContainers(project.config) ? '$1\n' : '')
    .replace(/(?<!\$)\{\{(\w+)\}\}/g, (_, key) => values[key] ?? '');
  if (service === 'github') return { file: path.join(root, '.github/workflows/burn-in.yml'), text };

  // GitLab reads one file. A pipeline that is there already is never replaced, not even by force.
  const main = path.join(root, '.gitlab-ci.yml');
  if (contentOf(main)?.startsWith(text.slice(0, text.indexOf('\n'))) ?? true) return { file: main, text };
  const advice =
    'add to .gitlab-ci.yml: include: [{ local: .gitlab/burn-in.yml }], and the stage "test" if you list your stages';
  return { file: path.join(root, '.gitlab/burn-in.yml'), text, advice };
}

/** The branch that burn-in compares with where the config names none. */
async function usualBranch(root: string): Promise<string> {
  const found = await findBase(root, undefined).catch(() => undefined);
  return branchIn(found?.base) ?? 'main';
}

/** Undefined for a revision that is no branch, such as `HEAD~1` or a commit's id. */
function branchIn(revision = ''): string | undefined {
  const name = branchName(revision);
  return /^[\w./-]+$/.test(name) && !/^(HEAD|[\da-f]{7,})$/.test(name) ? name : undefined;
}

/** None means Playwright's default ones. */
async function browsersOf(project: Project | undefined): Promise<string[]> {
  try {
    if (project) {
      const env = { ...process.env, ...standInExports(project.config.containers), CI: 'true' };
      const { projects } = await readLayout(locatePlaywright(project), { env, tsconfig: undefined, withDevices: true });
      const names = [...new Set(projects.map(({ browser }) => browser))];
      if (names.every((name) => /^\w[\w-]*$/.test(name))) return names;
    }
  } catch {
    // `pwlabs doctor` gives the reason.
  }
  warn("the configs do not tell which browsers they need, so the workflow installs all of Playwright's.");
  return [];
}
