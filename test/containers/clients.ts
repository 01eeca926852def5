// Docker's programs, in each form that this machine has.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { inject } from 'vitest';
import { programsOnPath } from '../../src/shared/system/programs.js';

const { PWLABS_TEST_PLUGINS: plugins } = process.env;

/** The variables of a machine that has only these of Docker's programs, and plugins where they are asked for. */
export function withOnly(programs: (string | undefined)[], { hasPlugins = false } = {}) {
  const dir = mkdtempSync(path.join(inject('sandbox'), 'docker-'));
  mkdirSync(path.join(dir, 'bin'));
  for (const program of [...programs, ...programsOnPath('git').slice(0, 1)]) {
    if (program) symlinkSync(program, path.join(dir, 'bin', path.basename(program)));
  }
  writeFileSync(
    path.join(dir, 'config.json'),
    JSON.stringify({ cliPluginsExtraDirs: hasPlugins && plugins ? [plugins] : [] }),
  );
  return { PATH: path.join(dir, 'bin'), DOCKER_CONFIG: dir };
}

const runs = (env, program: string, ...args: string[]) =>
  spawnSync(program, args, { env: { ...process.env, ...env }, stdio: 'ignore' }).status === 0;
const dockers = programsOnPath('docker');

/** Each Compose, the newest first. */
export function composes() {
  const plugin = { name: 'docker compose', env: withOnly([dockers[0]], { hasPlugins: true }) };
  const alone = { name: 'docker-compose', env: withOnly([dockers[0], programsOnPath('docker-compose')[0]]) };
  return [plugin, alone].filter(({ name, env }) => runs(env, ...(`${name} version`.split(' ') as [string])));
}

/** Each client that has BuildKit: by its plugin, or built in. */
export function buildKits() {
  const old = dockers.find((docker) => /version (19|20)\./.test(String(spawnSync(docker, ['--version']).stdout)));
  const buildx = withOnly([dockers[0]], { hasPlugins: true });
  return [
    ...(runs(buildx, 'docker', 'buildx', 'version') ? [{ name: 'buildx', env: buildx }] : []),
    ...(old ? [{ name: 'a client from before buildx', env: withOnly([old]) }] : []),
  ];
}
