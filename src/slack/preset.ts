import { packagePath } from '../shared/paths.js';
import type { Preset, RunInfo } from '../shared/run.js';

export function preset(_run: RunInfo): Preset {
  return { reporters: [packagePath('dist/slack/reporters/injected.js')] };
}
