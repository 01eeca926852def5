import { describe, expect, inject, test } from 'vitest';
import { checkout } from '../../scripts/sandbox.mjs';
import { hasChromium, hasDocker } from '../support/parts.js';
import { cleanEnv, startProcess } from '../support/project.js';

async function playDemo(env) {
  const options = { cwd: checkout, env: { ...cleanEnv(), ...env } };
  const { code, output } = await startProcess(process.execPath, ['scripts/demo.mjs', '--built'], options).done;
  expect(code, output).toBe(0);
  expect(output).toContain('the hung export was cancelled');
  expect(output).toMatch(/flaky.*applies a coupon/);
  expect(output).toMatch(/fragile.*confirms an order \(3 of 3 passed\)\n.*slow-network.*POST \/api\/orders/);
  // Once in each run: its store does not know the sessions of the one before.
  expect(output.match(/shopper logged in/g)).toHaveLength(3);
  return output;
}

describe.runIf(hasChromium())('the demo', () => {
  test.runIf(hasDocker())('plays on PostgreSQL', async () => {
    expect(await playDemo({})).toContain('with the PostgreSQL store');
  });

  test('plays with no engine, and says so', async () => {
    expect(await playDemo({ DOCKER_HOST: `unix://${inject('sandbox')}/no.sock` })).toContain('no Docker engine');
  });
});
