import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { PlaywrightProject } from '../../../contract/run.js';
import { PwlabsError } from '../../../shared/errors.js';
import { contentOf, remove } from '../../../shared/system/files.js';
import { packagePath } from '../../../shared/system/paths.js';
import { isVerbose, print } from '../../../shared/terminal.js';
import { runQuietly } from '../../launch/quiet-commands.js';
import { ENTRY_VARIABLE } from '../installation.js';

const TIMEOUT_MS = 60_000;
/** Variables that would add reporters, open the inspector, or join the probes to a run. */
const SETTINGS = /^(PW|PLAYWRIGHT_)/;

/** Runs the probes with the project's Playwright, in a temporary folder. Gives the capabilities that work. */
export async function runProbes({ cli, entry }: PlaywrightProject): Promise<string[]> {
  const dir = mkdtempSync(path.join(tmpdir(), 'pwlabs-probes-'));
  // Playwright does not transform files in node_modules, which saves loading Babel.
  const cwd = path.join(dir, 'node_modules');
  const suite = `require(${JSON.stringify(packagePath('dist/playwright/insides/probes/suite.js'))})`;
  const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !SETTINGS.test(name)));
  const env = { ...inherited, [ENTRY_VARIABLE]: entry, TMPDIR: dir, TEMP: dir };
  try {
    mkdirSync(cwd);
    writeFileSync(path.join(cwd, 'playwright.config.js'), `module.exports = ${suite}.configure();`);
    writeFileSync(path.join(cwd, 'a.spec.js'), `${suite}.declareProbes();`);
    writeFileSync(path.join(cwd, 'b.spec.js'), `${suite}.declareJobProbe();`);
    const { stdout, stderr } = await runQuietly(cli, ['test', `--config=${cwd}`], { env, timeout: TIMEOUT_MS });
    if (isVerbose()) print(stdout + stderr);
    const passed = contentOf(path.join(dir, 'passed'));
    if (passed) return passed.split('\n');
    throw new PwlabsError('Playwright ran no probe of its capabilities.', { cure: 'Add --verbose to see its output.' });
  } finally {
    remove(dir);
  }
}
