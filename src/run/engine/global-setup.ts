import { currentRun } from '../../contract/handoff.js';
import { waitAt } from './checkpoints.js';

/** The last global setup of a host. Its teardown waits, while the web servers are up, until the engine has finished. */
export default function globalSetup(): () => Promise<void> {
  return async () => {
    const batch = currentRun()?.batch;
    if (batch) await waitAt('global-teardown', batch);
  };
}
