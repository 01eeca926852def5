import { describe, expect, inject, test } from 'vitest';
import { checkout } from '../../scripts/sandbox.mjs';
import { hasChromium, hasDocker } from '../support/parts.js';
import { cleanEnv, startProcess } from '../support/project.js';

function startDemo(env = {}) {
  const options = { cwd: checkout, env: { ...cleanEnv(), ...env } };
  return startProcess(process.execPath, ['scripts/demo.mjs', '--built'], options);
}

describe.runIf(hasChromium())('the demo', () => {
  const hasEngine = hasDocker();

  test('plays to its end, on PostgreSQL where there is an engine', async () => {
    const { code, output } = await startDemo().done;
    expect(code, output).toBe(0);
    expect(output).toContain(hasEngine ? 'with the PostgreSQL store' : 'no Docker engine');
    expect(output).toContain('the hung export was cancelled');
    expect(output).toMatch(/flaky.*applies a coupon/);
    expect(output).toMatch(/fragile.*confirms an order \(3 of 3 passed\)\n.*slow-network.*POST \/api\/orders/);
    // Once in each run: its store does not know the sessions of the one before.
    expect(output.match(/shopper logged in/g)).toHaveLength(3);
  });

  // The burn-ins that follow do not depend on the store.
  test.runIf(hasEngine)('passes the whole suite with no engine, and says so', async () => {
    const demo = startDemo({ DOCKER_HOST: `unix://${inject('sandbox')}/no.sock` });
    const output = await demo.waitFor('It exited 0.');
    demo.kill('SIGTERM');
    await demo.done;
    expect(output).toContain('no Docker engine');
    expect(output).toContain('the hung export was cancelled');
    expect(output.match(/shopper logged in/g)).toHaveLength(1);
  });
});
