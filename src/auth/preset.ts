import { noteProjects, withServersFirst } from '../playwright/projects.js';
import { packagePath } from '../shared/paths.js';
import type { Preset, RunInfo } from '../shared/run.js';
import { loginRequestNote } from './login-request.js';
import { stopsOnFailure } from './stop-run.js';
import { wiring } from './wiring.js';

export function preset(run: RunInfo): Preset {
  return {
    fixtures: wiring(false),
    reporters: stopsOnFailure(run) ? [packagePath('dist/auth/reporter.js')] : [],
    configure(config) {
      noteProjects(config);
      const globalSetup = [config.globalSetup ?? [], packagePath('dist/auth/global-setup.js')].flat();
      return { ...(loginRequestNote.read(run) ? withServersFirst(config) : config), globalSetup };
    },
  };
}
