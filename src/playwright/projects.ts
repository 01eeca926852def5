import type { FullConfig, FullProject } from '@playwright/test';
import { escapeRegExp } from '../shared/text.js';
import { optionValues } from './arguments.js';

/** The projects that `--project` names, or all. For a global setup, whose config lists them all regardless. */
export function selectedProjects({ projects }: FullConfig, args = process.argv.slice(2)): FullProject[] {
  const names = optionValues(args, '--project');
  const patterns = names.map((name) => new RegExp(`^${name.split('*').map(escapeRegExp).join('.*')}$`, 'i'));
  return projects.filter(({ name }) => patterns.length === 0 || patterns.some((pattern) => pattern.test(name)));
}

/** Whether a project has a `webServer` of its own, which starts only after the global setup. */
export function startsOwnServer(project: FullProject): boolean {
  return [(project as { webServer?: unknown }).webServer ?? []].flat().length > 0;
}
