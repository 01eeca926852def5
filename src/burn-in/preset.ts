import type { Preset, RunInfo } from '../contract/run.js';
import { packagePath } from '../shared/system/paths.js';
import { gateFixtures, orderByUrgency } from './budget/wiring.js';
import { planNote } from './plan/plan.js';

export function preset(run: RunInfo): Preset {
  const plan = planNote.read(run);
  if (!plan) return {};
  const { budget } = plan;
  const reporters = [...(budget ? ['budget/reporter'] : []), ...(run.mode === 'run' || plan.shard ? ['reporter'] : [])];
  return {
    fixtures: budget && gateFixtures(budget, run),
    leadingReporters: reporters.map((name) => packagePath(`dist/burn-in/${name}.js`)),
    configure(config) {
      // A worker is told which tests to run, and has only to know its shard.
      if (process.send) return { ...config, shard: plan.shard };
      if (budget) orderByUrgency(budget, plan.setupProjects);
      // The plan is this shard's part already. The reporter gives `shard` back once Playwright cannot split by it.
      return { ...config, shard: null };
    },
  };
}
