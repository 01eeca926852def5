import { narrowConfig } from '../playwright/narrow-config.js';
import { packagePath } from '../shared/paths.js';
import type { Preset, RunInfo } from '../shared/run.js';
import { planNote } from './plan.js';

export function preset(run: RunInfo): Preset {
  return {
    reporters: [packagePath('dist/burn-in/reporter.js')],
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
