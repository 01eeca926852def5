import type { Preset, RunInfo } from '../contract/run.js';
import { packagePath } from '../shared/system/paths.js';
import { coverageFixtures } from './coverage/fixtures.js';
import { durationsNote } from './notes.js';
import { recordWorker } from './reads/worker.js';
import { recordChildren, withRecordedServers } from './server/wiring.js';

export function preset(run: RunInfo): Preset {
  if (run.record) recordChildren(run);
  // Before the config and the specs are loaded, since they read files as they load.
  if (run.record && process.env.TEST_WORKER_INDEX && process.send) recordWorker(run);
  return {
    fixtures: run.record ? coverageFixtures(run) : undefined,
    // Only Playwright's main process starts web servers.
    configure: (config) => (run.record && !process.send ? withRecordedServers(config, run) : config),
    reporters: durationsNote.isWritten(run) ? [packagePath('dist/profile/balance/reporter.js')] : [],
  };
}
