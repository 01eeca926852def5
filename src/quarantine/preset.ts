import type { Preset, RunInfo } from '../contract/run.js';
import { withFlakyPolicy } from '../playwright/reporting/flaky-policy.js';
import { packagePath } from '../shared/system/paths.js';

export function preset({ args }: RunInfo): Preset {
  return {
    leadingReporters: [packagePath('dist/quarantine/annotator.js')],
    configure: (config) => withFlakyPolicy(config, args),
  };
}
