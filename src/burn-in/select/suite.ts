import type { ProjectFiles } from '../../playwright/test-files.js';

/** The suite that specs are selected from. Paths are absolute and real. */
export interface Suite {
  root: string;
  configDir: string;
  projects: ProjectFiles[];
  /** The files that concern every spec, with all that they import. */
  globals: string[];
  playwrightConfig: string | undefined;
  pwlabsConfig: string | undefined;
  /** The one tsconfig for all files, where there is one. */
  tsconfig: string | undefined;
  /** Whether the command's filters let a spec through. */
  isWanted(spec: string): boolean;
}

/** The spec files that this burn-in may select. */
export function specsOf({ projects, isWanted }: Suite): Set<string> {
  return new Set(projects.flatMap(({ role, files }) => (role === 'specs' ? files.filter(isWanted) : [])));
}

/** For each file of a setup or teardown project, the specs that it runs for. */
export function setupFilesOf({ projects, isWanted }: Suite): Map<string, Set<string>> {
  const served = new Map<string, Set<string>>();
  for (const { files, setups } of projects.filter(({ role }) => role === 'specs')) {
    const specs = setups.length > 0 ? files.filter(isWanted) : [];
    for (const setup of specs.length > 0 ? setups.flatMap((project) => project.files) : []) {
      served.set(setup, new Set([...(served.get(setup) ?? []), ...specs]));
    }
  }
  return served;
}
