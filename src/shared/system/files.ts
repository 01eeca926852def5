import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { attempt } from '../attempt.js';
import { codeOf } from '../errors.js';
import { ancestorsOf } from './paths.js';

const IN_USE = ['EPERM', 'EBUSY', 'EACCES'];
const LONGEST_WAIT_MS = 1500;

/** Writes a file, and its folder, so that a reader sees the old content or the new and never a part. */
export function writeFileAtomic(file: string, content: string | Uint8Array, mode?: number): void {
  const draft = `${file}.${process.pid}.tmp`;
  mkdirSync(path.dirname(file), { recursive: true });
  try {
    writeFileSync(draft, content, { mode });
    renamePatiently(draft, file);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}

/** Windows refuses to replace a file that another process has open: a reader, an indexer, a virus scanner. */
function renamePatiently(from: string, to: string): void {
  for (let wait = 5; ; wait *= 2) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (wait > LONGEST_WAIT_MS || !IN_USE.includes(codeOf(error) ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
    }
  }
}

/** Removes a file or a folder, if it is there, with the same patience. */
export function remove(target: string): void {
  rmSync(target, { recursive: true, force: true, maxRetries: 5 });
}

export function isFile(file: string): boolean {
  return attempt(() => statSync(file, { throwIfNoEntry: false }))?.isFile() ?? false;
}

/** The files in a folder and below it, outside node_modules. Like Playwright, it follows no link. */
export function filesUnder(dir: string, ignored?: ReadonlySet<string>): string[] {
  if (!statSync(dir, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(dir, { withFileTypes: true }).flatMap((entry) => {
    const file = dir + path.sep + entry.name;
    if (ignored?.has(file) || entry.name === 'node_modules' || entry.name === '.git') return [];
    if (entry.isDirectory()) return filesUnder(file, ignored);
    return entry.isFile() ? file : [];
  });
}

/** The path that git would give. A part that does not exist is kept as it is. */
export function realPathOf(file: string): string {
  try {
    // Only the native call gives Windows' own letter case, as in a drive letter.
    return realpathSync.native(file);
  } catch {
    const parent = path.dirname(file);
    return parent === file ? file : path.join(realPathOf(parent), path.basename(file));
  }
}

/** Undefined for a file that is gone or cannot be read. */
export function contentOf(file: string): string | undefined {
  return attempt(() => readFileSync(file, 'utf8'));
}

/** The package.json in a folder, or the nearest above it. */
export function nearestManifest(dir: string): string | undefined {
  return ancestorsOf(dir)
    .map((folder) => path.join(folder, 'package.json'))
    .find(existsSync);
}
