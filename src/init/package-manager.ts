import { existsSync } from 'node:fs';
import path from 'node:path';
import { contentOf } from '../shared/system/files.js';
import { ancestorsOf, relativePosix } from '../shared/system/paths.js';

interface Manager {
  /** Installs the packages on a machine that has only Node. */
  install: string;
  /** Runs a package's program. */
  exec: string;
  isPlugAndPlay?: boolean;
}

/** The package manager of a project, by the nearest lockfile. */
export function managerOf(dir: string): Manager {
  for (const folder of ancestorsOf(dir)) {
    const has = (name: string): boolean => existsSync(path.join(folder, name));
    if (has('pnpm-lock.yaml')) return { install: 'corepack enable && pnpm install --frozen-lockfile', exec: 'npx' };
    if (has('bun.lock') || has('bun.lockb')) return { install: 'npx --yes bun install --frozen-lockfile', exec: 'npx' };
    if (has('yarn.lock')) {
      const isClassic = !/^__metadata:/m.test(contentOf(path.join(folder, 'yarn.lock')) ?? '');
      const install = `corepack enable && yarn install ${isClassic ? '--frozen-lockfile' : '--immutable'}`;
      return { install, exec: isClassic ? 'npx' : 'yarn', isPlugAndPlay: has('.pnp.cjs') };
    }
    if (has('package-lock.json')) return { install: 'npm ci', exec: 'npx' };
    if (has('.git')) break;
  }
  return { install: 'npm install', exec: 'npx' };
}

/** Where something in node_modules is, as a relative URL. In a workspace that may be above the project. */
export function installedAt(dir: string, name: string): string {
  const folder = ancestorsOf(dir).find((candidate) => existsSync(path.join(candidate, 'node_modules', name))) ?? dir;
  return `${relativePosix(dir, folder) || '.'}/node_modules/${name}`;
}
