import type { Preset, RunInfo } from '../contract/run.js';
import { packagePath } from '../shared/system/paths.js';

export function preset(_run: RunInfo): Preset {
  return { reporters: [packagePath('dist/slack/reporters/injected.js')] };
}
