import type { FullConfig } from '@playwright/test';
import { currentRun } from '../../contract/handoff.js';
import { waitAt } from './checkpoints.js';

/** The last global setup of a host. Its teardown waits, while the web servers are up, until the engine has finished. */
export default function globalSetup(config: FullConfig): () => Promise<void> {
  // Reports name the first global setup, and the user has none.
  if (config.globalSetup === __filename) config.globalSetup = null;
  return async () => {
    const batch = currentRun()?.batch;
    if (batch) await waitAt('global-teardown', batch);
  };
}
