import path from 'node:path';
import type { Files, Options } from '../support/project.js';

export const TEST = `import { test, expect } from '@playwright/test';`;

/** A spec with one test. */
export const spec = (head = '', body = '') => `${TEST}\n${head}\ntest('works', async () => { ${body} });\n`;

/** A file's new content, or the text to replace in it and its replacement. */
export type Edits = Record<string, Files[string] | [from: string, to: string]>;

export function edit(project, edits: Edits) {
  for (const [file, change] of Object.entries(edits)) {
    if (Array.isArray(change) && !project.read(file).includes(change[0])) throw new Error(`No ${change[0]} in ${file}`);
    project.write({ [file]: Array.isArray(change) ? project.read(file).replace(change[0], () => change[1]) : change });
  }
}

/** A selection in short: `a` for all of tests/a.spec.ts, and `a: title` for one test of it. */
export function picked({ selected }): string[] {
  return selected.flatMap(({ file, tests }) => {
    const name = path.basename(file).split('.')[0];
    return tests?.map((title) => `${name}: ${title}`).sort() ?? name;
  });
}

/** Runs `pwlabs burn-in --dry-run --json`. */
export async function dryRun(project, args: string[] = [], options?: Options) {
  const { stdout, stderr, code } = await project.pwlabs(['burn-in', '--dry-run', '--json', ...args], options);
  if (!stdout) throw new Error(`It exited ${code}:\n${stderr}`);
  const selection = JSON.parse(stdout);
  return { ...selection, picked: picked(selection), stderr, code };
}
