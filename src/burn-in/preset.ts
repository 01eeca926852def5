import type { Preset, RunInfo } from '../contract/run.js';
import { narrowConfig } from '../playwright/layout/narrow-config.js';
import { packagePath } from '../shared/system/paths.js';
import { gateFixtures, orderByUrgency } from './budget/wiring.js';
import { affectedNote, planNote, setupProjects } from './plan/plan.js';

export function preset(run: RunInfo): Preset {
  const { configDir } = run.playwright;
  const affected = affectedNote.read(run);
  if (affected) return { configure: (config) => (process.send ? config : narrowConfig(config, affected, configDir)) };
  const plan = planNote.read(run);
  if (!plan) return {};

  const { budget } = plan;
  return {
    fixtures: budget && gateFixtures(budget, run),
    leadingReporters: [...(budget ? ['budget'] : []), 'verdicts'].map((name) =>
      packagePath(`dist/burn-in/${name}/reporter.js`),
    ),
    reporters: [packagePath('dist/burn-in/verdicts/closer.js')],
    configure(config) {
      // A worker is told which tests to run, and has only to know its shard.
      if (process.send) return { ...config, shard: plan.shard };
      if (budget) orderByUrgency(budget, setupProjects(plan));
      // The plan is this shard's part already. The reporter gives `shard` back once Playwright cannot split by it.
      return { ...narrowConfig(config, plan.narrowing, configDir), shard: null };
    },
  };
}
