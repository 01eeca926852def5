import { spawnSync } from 'node:child_process';
import { chromiumOnPath } from '../../src/playwright/launch/chromium.js';
import { programsOnPath } from '../../src/shared/system/programs.js';

/** The images that scripts/test-images.sh makes. PostgreSQL has the user `postgres`, and trusts every client. */
export const IMAGES = {
  busybox: 'pwlabs-test/busybox:1',
  redis: 'pwlabs-test/redis:7',
  postgres: 'pwlabs-test/postgres:15',
};

/** `launchOptions` for a test's Playwright config: the machine's Chromium, kept from calling home. */
export const LAUNCH_OPTIONS = JSON.stringify({
  executablePath: chromiumOnPath(),
  args: [
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--disable-quic',
    '--no-first-run',
  ],
});

/** For `describe.runIf`. */
export function hasChromium(): boolean {
  return isPresent('Chromium on PATH', chromiumOnPath() !== undefined);
}

/** For `describe.runIf`. */
export function hasDocker(): boolean {
  const { status } = spawnSync('docker', ['image', 'inspect', ...Object.values(IMAGES)], { stdio: 'ignore' });
  return isPresent('A Docker engine with the test images', status === 0);
}

/** For `describe.runIf`: the registry of Debian's package docker-registry. */
export function hasRegistry(): boolean {
  return hasDocker() && isPresent('docker-registry on PATH', programsOnPath('docker-registry').length > 0);
}

export function isPresent(part: string, found: boolean): boolean {
  if (!found && process.env.CI)
    throw new Error(`${part} is missing, and CI skips no test. Run the tests with npm test.`);
  return found;
}
