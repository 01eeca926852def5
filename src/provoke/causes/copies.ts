import type { FullProject, PlaywrightTestConfig, Project } from '@playwright/test';
import type { RunInfo } from '../../contract/run.js';
import { noteProjects, supportingProjects, withServersFirst } from '../../playwright/layout/projects.js';

const KEY = 'pwlabs.copy';

interface Copy {
  /** The name of the project in the user's config. */
  of: string;
  index: number;
}

/**
 * Has each project twice, on one worker each, so that both reach each test at about the same time. With
 * `--repeat-each`, Playwright would start a second copy only once every test's first had begun.
 */
export function withCopies(given: PlaywrightTestConfig, { mode }: RunInfo): PlaywrightTestConfig {
  // The copies of a project share its web server.
  noteProjects(given);
  const config = withServersFirst(given);
  const supporting = supportingProjects(config);
  const copiesOf = ({ name = config.name ?? '', metadata = config.metadata, ...project }: Project): Project[] =>
    [0, 1].map((index) => ({
      ...project,
      // Snapshots go by the name. But UI mode takes two projects of one name for one.
      name: mode === 'ui' && index > 0 ? copyNameOf(name) : name,
      workers: 1,
      metadata: { ...metadata, [KEY]: { of: name, index } satisfies Copy },
    }));
  const projects = (config.projects ?? [{}]).flatMap((project) =>
    supporting.has(project.name) ? project : copiesOf(project),
  );
  return { ...config, projects, workers: 2 };
}

/** Undefined for a project that runs before or after another, which is not copied. */
export function copyOf({ metadata }: FullProject): Copy | undefined {
  return metadata[KEY];
}

export function copyNameOf(project: string): string {
  return `${project} copy`.trim();
}
