import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { PlaywrightProject } from '../../contract/run.js';
import { PwlabsError } from '../../shared/errors.js';
import { redact } from '../../shared/secrets.js';
import { ancestorsOf, displayPath, packagePath } from '../../shared/system/paths.js';
import { generatedSource } from '../launch/generated-config.js';
import { type Layout, layoutOf } from './layout.js';

const ERROR_LINES = 12;

export interface ReadOptions {
  env: NodeJS.ProcessEnv;
  /** The value of `--tsconfig`. */
  tsconfig: string | undefined;
}

/** Reads the Playwright config without loading a spec: by pwlabs' quick loader, or failing that by Playwright's. */
export async function readLayout(playwright: PlaywrightProject, { env, tsconfig }: ReadOptions): Promise<Layout> {
  const { configFile, configDir, cli } = playwright;
  if (!configFile) return layoutOf({}, configDir);
  const dir = realpathSync(mkdtempSync(path.join(tmpdir(), 'pwlabs-layout-')));
  const output = path.join(dir, 'layout.json');
  const probe = packagePath('dist/playwright/layout/probe.js');
  const probeEnv = { ...env, PWLABS_PROBE: JSON.stringify({ ...playwright, output }) };
  try {
    let stderr = await runNode([probe], probeEnv);
    if (!existsSync(output)) {
      const wrapper = path.join(dir, `probe.config${path.extname(configFile)}`);
      // Playwright hooks only the module system of the config that it is given.
      writeFileSync(path.join(dir, 'package.json'), JSON.stringify({ type: packageTypeIn(configDir) }));
      writeFileSync(wrapper, generatedSource(dir, configFile, probe));
      const options = [`--config=${wrapper}`, ...(tsconfig ? [`--tsconfig=${tsconfig}`] : [])];
      stderr = await runNode([cli, 'test', '--list', ...options], probeEnv);
    }
    if (existsSync(output)) return JSON.parse(readFileSync(output, 'utf8'));
    throw new PwlabsError(`${displayPath(configFile)} does not load, so the specs cannot be found:`, {
      details: redact(stripVTControlCharacters(stderr))
        .split('\n')
        .filter((line) => line.trim() && !/^\s+at /.test(line))
        .slice(0, ERROR_LINES),
      cure: 'Mend it until `npx playwright test --list` works. Burn-in reads it before any container has started.',
    });
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}

function packageTypeIn(dir: string): string | undefined {
  const manifest = ancestorsOf(dir)
    .map((folder) => path.join(folder, 'package.json'))
    .find(existsSync);
  return manifest && /"type"\s*:\s*"(module)"/.exec(readFileSync(manifest, 'utf8'))?.[1];
}

async function runNode(args: string[], env: NodeJS.ProcessEnv): Promise<string> {
  const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'ignore', 'pipe'] });
  let stderr = '';
  child.stderr.setEncoding('utf8').on('data', (chunk) => {
    stderr += chunk;
  });
  await once(child, 'close');
  return stderr;
}
