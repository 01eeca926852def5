import { packagePath } from '../shared/paths.js';
import type { Preset, RunInfo } from '../shared/run.js';
import { coverageFixtures } from './coverage/fixtures.js';

export function preset(run: RunInfo): Preset {
  const reporters = [...(run.balance ? ['shard-reporter'] : []), ...(run.record ? ['results-reporter'] : [])];
  return {
    fixtures: run.record ? coverageFixtures(run) : undefined,
    reporters: reporters.map((name) => packagePath(`dist/profile/${name}.js`)),
  };
}
