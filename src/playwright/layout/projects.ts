import type { FullConfig, PlaywrightTestConfig, Project } from '@playwright/test';
import { currentRun } from '../../contract/handoff.js';
import { escapeRegExp } from '../../shared/text.js';
import { optionValues } from '../launch/arguments.js';
import { ownArguments } from '../launch/this-command.js';

type Servers = PlaywrightTestConfig['webServer'];

/** The names of the projects with `default: false`, which a global setup's config does not show. */
let optional: (string | undefined)[] = [];

/** Call it with the config as it was written, before `isSelected`. */
export function noteProjects({ projects }: PlaywrightTestConfig): void {
  optional = Array.isArray(projects)
    ? projects.filter((project) => project?.default === false).map(({ name }) => name)
    : [];
}

/** The names of the projects that run before or after another. */
export function supportingProjects({
  projects = [],
}: {
  projects?: Pick<Project, 'dependencies' | 'teardown'>[];
}): Set<string | undefined> {
  return new Set(projects.flatMap(({ dependencies = [], teardown }) => [dependencies, teardown ?? []].flat()));
}

/** Whether a project runs before or after one that this run is of. */
export function isSetUpForOthers(name: string, config: FullConfig): boolean {
  const needed = supportingProjects({ projects: config.projects.filter(isSelected) });
  for (const known of needed) {
    for (const other of supportingProjects({ projects: config.projects.filter((it) => it.name === known) }))
      needed.add(other);
  }
  return needed.has(name);
}

/** Whether a project has a `webServer` of its own, which starts only after the global setup. */
export function startsOwnServer(project: object): boolean {
  return listOf(serversOf(project)).length > 0;
}

/** Moves the selected projects' web servers to the top level, where they start before the global setup. */
export function withServersFirst(config: PlaywrightTestConfig): PlaywrightTestConfig {
  const late = (config.projects ?? []).filter(isSelected).flatMap((project) => listOf(serversOf(project)));
  if (late.length === 0) return config;
  const projects = config.projects?.map((project) => {
    const baseURL = project.use?.baseURL ?? config.use?.baseURL ?? urlOf(serversOf(project)) ?? urlOf(config.webServer);
    // A project that is not selected may still run, as the dependency of one that is.
    const webServer = isSelected(project) ? undefined : serversOf(project);
    return { ...project, webServer, use: { ...project.use, baseURL } };
  });
  return { ...config, projects, webServer: [...listOf(config.webServer), ...new Set(late)] };
}

/** Whether this run is of a project. The config that a global setup gets lists them all regardless. */
export function isSelected({ name = '' }: { name?: string }): boolean {
  const patterns = optionValues(currentRun()?.args ?? ownArguments(), '--project');
  if (patterns.length === 0) return !optional.includes(name);
  return patterns.some((pattern) => namesProject(pattern, name));
}

/** Whether a value of `--project`, in which `*` stands for any text, names a project. */
export function namesProject(pattern: string, project: string): boolean {
  return new RegExp(`^${pattern.split('*').map(escapeRegExp).join('.*')}$`, 'i').test(project);
}

function serversOf(project: object): Servers {
  return (project as { webServer?: Servers }).webServer;
}

function listOf(servers: Servers): Extract<Servers, unknown[]> {
  return [servers ?? []].flat();
}

/** The base URL that Playwright takes from a lone server's port. */
function urlOf(servers: Servers): string | undefined {
  return servers && !Array.isArray(servers) && servers.port ? `http://localhost:${servers.port}` : undefined;
}
