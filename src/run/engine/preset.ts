// The engine's part in Playwright's config: a host waits before its teardown, and a guest sets nothing up.

import type { Fixtures, PlaywrightTestConfig } from '@playwright/test';
import type { BatchFacts, Preset, RunInfo } from '../../contract/run.js';
import { noteProjects, withServersFirst } from '../../playwright/layout/projects.js';
import { isWithin, packagePath } from '../../shared/system/paths.js';
import { waitAt } from './checkpoints.js';

export function preset({ batch }: RunInfo): Preset {
  if (batch?.isHost) return { fixtures: hostFixtures(batch), configure: asHost };
  return { configure: asGuest };
}

function asHost(config: PlaywrightTestConfig): PlaywrightTestConfig {
  const setups = [config.globalSetup ?? []].flat();
  // The web server of a project outlasts the tests only at the top level. It may need the user's global setup first.
  const canMoveServers = setups.every((file) => isWithin(packagePath('dist'), file));
  noteProjects(config);
  return {
    ...(canMoveServers ? withServersFirst(config) : config),
    // Teardown runs in reverse, so the last global setup is the first to be undone.
    globalSetup: [...setups, packagePath('dist/run/engine/global-setup.js')],
  };
}

function asGuest(config: PlaywrightTestConfig): PlaywrightTestConfig {
  noteProjects(config);
  return { ...withServersFirst(config), webServer: undefined, globalSetup: undefined, globalTeardown: undefined };
}

/** Teardown projects run before any global teardown, so their workers wait too. */
function hostFixtures(batch: BatchFacts): Fixtures<object, { _pwlabsHost: undefined }> {
  return {
    _pwlabsHost: [
      async ({}, use, { config, project }) => {
        if (config.projects.some(({ teardown }) => teardown === project.name)) await waitAt('teardown-project', batch);
        await use(undefined);
      },
      { scope: 'worker', auto: true, box: 'self', timeout: 0 },
    ],
  };
}
