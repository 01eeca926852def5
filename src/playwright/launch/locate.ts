import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { Arguments, PlaywrightProject, Project } from '../../contract/run.js';
import { attempt } from '../../shared/attempt.js';
import { PwlabsError } from '../../shared/errors.js';
import { realPathOf } from '../../shared/system/files.js';
import { ancestorsOf, displayPath } from '../../shared/system/paths.js';
import { optionValue } from './arguments.js';

/** In the order that Playwright tries them. */
const CONFIG_EXTENSIONS = ['.ts', '.js', '.mts', '.mjs', '.cts', '.cjs'];
const OLDEST_MINOR = 57;

type ConfigLocation = Pick<PlaywrightProject, 'configFile' | 'configDir'>;

/** Finds the Playwright config that these arguments mean, and the copy of Playwright that goes with it. */
export function locatePlaywright(project: Project, args: Arguments = []): PlaywrightProject {
  const given = optionValue(args, '--config');
  const declared = project.config.playwrightConfig && path.resolve(project.dir, project.config.playwrightConfig);
  const location = locateConfig(path.resolve(given ?? declared ?? '.'), given ? '--config' : 'playwrightConfig');
  return { ...location, ...locatePackage(location.configDir), browser: optionValue(args, '--browser') };
}

/** The Playwright config in a folder, if it has one. */
export function configFileIn(dir: string): string | undefined {
  return CONFIG_EXTENSIONS.map((extension) => path.join(dir, `playwright.config${extension}`)).find(existsSync);
}

/** `source` is the option or key that gave `target`. */
export function locateConfig(target: string, source: string): ConfigLocation {
  const stats = statSync(target, { throwIfNoEntry: false });
  if (!stats) {
    throw new PwlabsError(`${source} names ${displayPath(target)}, which does not exist.`, {
      cure: 'Give the path of a Playwright config, or of a folder of tests.',
    });
  }
  // Node resolves the generated config's imports from where it really lies.
  const configDir = realPathOf(stats.isDirectory() ? target : path.dirname(target));
  return {
    configFile: stats.isDirectory() ? configFileIn(configDir) : path.join(configDir, path.basename(target)),
    configDir,
  };
}

/** Looks from the config's folder first, since that is the copy which its specs import. */
export function locatePackage(configDir: string): Pick<PlaywrightProject, 'entry' | 'cli' | 'version'> {
  for (const [name, entry] of [
    ['@playwright/test', '@playwright/test'],
    ['playwright', 'playwright/test'],
  ] as const) {
    for (const dir of [realpathSync(configDir), process.cwd()]) {
      const { resolve } = createRequire(path.join(dir, 'index.js'));
      // Yarn's Plug'n'Play has no node_modules. Elsewhere NODE_PATH, which pnpm's launchers set, would have Node find
      // a copy that the project cannot import.
      const manifest = process.versions.pnp
        ? attempt(() => resolve(`${name}/package.json`))
        : ancestorsOf(dir)
            .map((folder) => path.join(folder, 'node_modules', name, 'package.json'))
            .find(existsSync);
      if (!manifest) continue;
      const { version, bin } = JSON.parse(readFileSync(manifest, 'utf8'));
      checkVersion(version);
      return { version, entry: resolve(entry), cli: realpathSync(path.join(path.dirname(manifest), bin.playwright)) };
    }
  }
  throw new PwlabsError(`Playwright is not installed in ${configDir} or above it.`, {
    cure: 'Install it: npm install --save-dev @playwright/test',
  });
}

function checkVersion(version: string): void {
  const [major = 0, minor = 0] = version.split('.').map(Number);
  if (major > 1 || minor >= OLDEST_MINOR) return;
  throw new PwlabsError(`this project has Playwright ${version}, and pwlabs needs 1.${OLDEST_MINOR} or later.`, {
    cure: 'Upgrade it: npm install --save-dev @playwright/test@latest',
  });
}
