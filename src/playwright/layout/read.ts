import { existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { PlaywrightProject } from '../../contract/run.js';
import { redact } from '../../contract/secrets.js';
import { PwlabsError } from '../../shared/errors.js';
import { nearestManifest, realPathOf, remove } from '../../shared/system/files.js';
import { displayPath, packagePath } from '../../shared/system/paths.js';
import { generatedSource } from '../launch/generated-config.js';
import { runQuietly } from '../launch/quiet-commands.js';
import { type Layout, layoutOf } from './layout.js';

const PROBE = 'dist/playwright/layout/probe.js';
const ERROR_LINES = 12;

export interface ReadOptions {
  env: NodeJS.ProcessEnv;
  /** The value of `--tsconfig`. */
  tsconfig: string | undefined;
  /** Loads Playwright's devices, which is slow. Without them a project's browser may be wrong. */
  withDevices?: boolean;
}

/** Reads the Playwright config without loading a spec: by pwlabs' quick loader, or failing that by Playwright's. */
export async function readLayout(
  playwright: PlaywrightProject,
  { env, tsconfig, withDevices }: ReadOptions,
): Promise<Layout> {
  const { configFile, configDir, cli } = playwright;
  if (!configFile) return layoutOf({}, configDir);
  const dir = realPathOf(mkdtempSync(path.join(tmpdir(), 'pwlabs-layout-')));
  const output = path.join(dir, 'layout.json');
  const probe = packagePath(PROBE);
  const probeEnv = { ...env, PWLABS_PROBE: JSON.stringify({ ...playwright, output, withDevices }) };
  try {
    let { stderr } = await runQuietly(probe, [], { env: probeEnv });
    if (!existsSync(output)) {
      const wrapper = path.join(dir, `probe.config${path.extname(configFile)}`);
      // Playwright hooks only the module system of the config that it is given.
      writeFileSync(path.join(dir, 'package.json'), JSON.stringify({ type: packageTypeIn(configDir) }));
      writeFileSync(wrapper, generatedSource(dir, configFile, probe));
      const options = [`--config=${wrapper}`, ...(tsconfig ? [`--tsconfig=${tsconfig}`] : [])];
      ({ stderr } = await runQuietly(cli, ['test', '--list', ...options], { env: probeEnv }));
    }
    if (existsSync(output)) return JSON.parse(readFileSync(output, 'utf8'));
    throw new PwlabsError(`${displayPath(configFile)} does not load, so the specs cannot be found:`, {
      details: redact(stderr)
        .split('\n')
        .filter((line) => line.trim() && !/^\s+at /.test(line))
        .slice(0, ERROR_LINES),
      cure: 'Mend it until `npx playwright test --list` works. Burn-in reads it before any container has started.',
    });
  } finally {
    remove(dir);
  }
}

/** Whether some scripts load without an error. Their functions are not called. */
export async function canLoad(
  playwright: PlaywrightProject,
  scripts: readonly string[],
  env: NodeJS.ProcessEnv,
): Promise<boolean> {
  const probeEnv = { ...env, PWLABS_PROBE: JSON.stringify({ ...playwright, scripts }) };
  return (await runQuietly(packagePath(PROBE), [], { env: probeEnv })).succeeded;
}

function packageTypeIn(dir: string): string | undefined {
  const manifest = nearestManifest(dir);
  return manifest && /"type"\s*:\s*"(module)"/.exec(readFileSync(manifest, 'utf8'))?.[1];
}
