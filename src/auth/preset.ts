import type { Preset, RunInfo } from '../contract/run.js';
import { noteProjects, withServersFirst } from '../playwright/layout/projects.js';
import { packagePath } from '../shared/system/paths.js';
import { loginRequestNote } from './wiring/login-request.js';
import { noteFirstReading } from './wiring/places.js';
import { stopsOnFailure } from './wiring/stop-run.js';
import { wiring } from './wiring/wiring.js';

export function preset(run: RunInfo): Preset {
  return {
    fixtures: wiring(false),
    reporters: stopsOnFailure(run) ? [packagePath('dist/auth/wiring/reporter.js')] : [],
    configure(config) {
      noteProjects(config);
      noteFirstReading(config);
      const globalSetup = [config.globalSetup ?? [], packagePath('dist/auth/wiring/global-setup.js')].flat();
      return { ...(loginRequestNote.read(run) ? withServersFirst(config) : config), globalSetup };
    },
  };
}
