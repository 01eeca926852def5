import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import path from 'node:path';
import type { RunInfo } from '../../contract/run.js';
import { codeOf, messageOf, PwlabsError } from '../../shared/errors.js';
import { remove } from '../../shared/system/files.js';
import { displayPath, packagePath, relativePosix } from '../../shared/system/paths.js';
import { isAlive } from '../../shared/system/processes.js';

const GENERATED = /^\.pwlabs-run-(\d+)\.(?:owner|config\.\w+)$/;
const DAY_MS = 24 * 60 * 60 * 1000;

export const SCRATCH_PREFIX = 'pwlabs-run-';

interface Owner {
  host: string;
  pid: number;
  scratchDir: string;
}

/** Whether a path is one of the files that a run writes beside the Playwright config. */
export function isGeneratedFile(file: string): boolean {
  return GENERATED.test(path.basename(file));
}

/**
 * Writes the config that Playwright is given: the user's own with the preset applied. It lies beside the user's,
 * with the same extension, so that relative paths and the module system keep their meaning.
 *
 * Live runs each hold a numbered slot. A fresh name every time would miss Playwright's transform cache and make
 * every run load Babel; for the same reason the owner is in a file of its own.
 */
export function writeGeneratedConfig(run: RunInfo): string {
  const { configFile, configDir } = run.playwright;
  try {
    sweepDeadRuns(configDir);
    const slot = claimSlot(configDir, { host: hostname(), pid: run.pid, scratchDir: run.scratchDir });
    const file = path.join(configDir, `.pwlabs-run-${slot}.config${configFile ? path.extname(configFile) : '.ts'}`);
    writeFileSync(file, generatedSource(configDir, configFile, packagePath('dist/run/inject.js')));
    return file;
  } catch (error) {
    throw new PwlabsError(`cannot write a temporary config in ${displayPath(configDir)}: ${messageOf(error)}`, {
      cure: 'Make that folder writable, or use withPwlabs() with plain `playwright test`.',
    });
  }
}

/** Removes all that a run has written, beside the config and in its scratch folder. */
export function removeGeneratedFiles(run: RunInfo): void {
  removeSlots(run.playwright.configDir, (owner) => owner?.scratchDir === run.scratchDir);
  remove(run.scratchDir);
}

export function generatedSource(dir: string, configFile: string | undefined, inject: string, system = path): string {
  const specifier = (file: string): string => {
    const relative = relativePosix(dir, file, system);
    return JSON.stringify(system.isAbsolute(relative) ? relative : `./${relative}`);
  };
  return [
    '// Written by pwlabs for one run, and removed when it ends.',
    `import { wrapConfig } from ${specifier(inject)};`,
    configFile ? `import * as config from ${specifier(configFile)};` : 'const config = {};',
    'export default wrapConfig(config);',
    '',
  ].join('\n');
}

function claimSlot(dir: string, owner: Owner): number {
  for (let slot = 0; ; slot++) {
    try {
      writeFileSync(ownerFile(dir, slot), JSON.stringify(owner), { flag: 'wx' });
      return slot;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
  }
}

function sweepDeadRuns(dir: string): void {
  removeSlots(dir, (owner, ageMs) => {
    // An owner that cannot be read may be one that is being written; one on another host cannot be asked.
    if (!owner) return ageMs > 1000;
    return owner.host === hostname() ? !isAlive(owner.pid) : ageMs > DAY_MS;
  });
}

function removeSlots(dir: string, isDone: (owner: Owner | undefined, ageMs: number) => boolean): void {
  // Sorted, so that a slot's config goes before its owner file frees the slot.
  for (const name of readdirSync(dir).filter(isGeneratedFile).sort()) {
    const file = path.join(dir, name);
    const owner = readOwner(ownerFile(dir, Number(GENERATED.exec(name)?.[1])));
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats || !isDone(owner, Date.now() - stats.mtimeMs)) continue;
    if (owner && path.basename(owner.scratchDir).startsWith(SCRATCH_PREFIX)) {
      remove(owner.scratchDir);
    }
    rmSync(file, { force: true });
  }
}

function ownerFile(dir: string, slot: number): string {
  return path.join(dir, `.pwlabs-run-${slot}.owner`);
}

function readOwner(file: string): Owner | undefined {
  try {
    const owner = JSON.parse(readFileSync(file, 'utf8'));
    return typeof owner.scratchDir === 'string' ? owner : undefined;
  } catch {
    return undefined;
  }
}
