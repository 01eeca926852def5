import type { PlaywrightTestConfig } from '@playwright/test';
import type { Preset, RunInfo } from '../contract/run.js';
import { missingError } from '../playwright/insides/capabilities.js';
import { withFarZone } from './causes/clock.js';
import { withCopies } from './causes/copies.js';
import { disturbingFixtures } from './causes/fixtures.js';
import { orderByFilters, orderByIds } from './causes/order.js';

/** For a trial of a burn-in, with a cause or without, and for `pwlabs test --provoke-with`, which replays one. */
export function preset(run: RunInfo): Preset {
  const { provokeWith: cause } = run;
  const order = run.batch?.order;
  return {
    fixtures: cause && cause !== 'order' ? disturbingFixtures(cause, run) : undefined,
    configure(given) {
      let config = withoutRetries(given);
      if (run.command === 'trial') config = { ...config, shard: null };
      if (cause === 'parallel') return withCopies(config, run);
      if (cause === 'clock') config = withFarZone(config);

      const isArranged = order ? orderByIds(order) : cause !== 'order' || orderByFilters(run.args, config);
      if (!isArranged && cause === 'order') throw missingError('test order');
      return cause === 'order' && !order ? { ...config, workers: 1 } : config;
    },
  };
}

/** A retry could pass, and a replay is to fail. A describe block can ask for retries regardless. */
function withoutRetries(config: PlaywrightTestConfig): PlaywrightTestConfig {
  const projects = config.projects?.map((project) => ({ ...project, retries: 0 }));
  return { ...config, retries: 0, failOnFlakyTests: true, ...(projects && { projects }) };
}
