import type { Preset, RunInfo } from '../shared/run.js';

export function preset(_run: RunInfo): Preset {
  return {};
}
