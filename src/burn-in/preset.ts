import type { Preset, RunInfo } from '../contract/run.js';
import { narrowConfig } from '../playwright/layout/narrow-config.js';
import { packagePath } from '../shared/system/paths.js';
import { planNote } from './plan/plan.js';

export function preset(run: RunInfo): Preset {
  return {
    reporters: [packagePath('dist/burn-in/verdicts/reporter.js')],
    configure(config) {
      const plan = planNote.read(run);
      if (!plan) return config;
      // A worker is told which tests to run, and has only to know its shard.
      if (process.send) return { ...config, shard: plan.shard };
      // The plan is this shard's part already. The reporter gives `shard` back once Playwright cannot split by it.
      return { ...narrowConfig(config, plan.narrowing, run.playwright.configDir), shard: null };
    },
  };
}
