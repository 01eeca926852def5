import path from 'node:path';
import type { Project } from '../../contract/run.js';
import { type Change, changesSince, textsBefore } from '../../git/changes.js';
import { type TrackedFiles, trackedFiles } from '../../git/work-tree.js';
import { isGeneratedFile } from '../../playwright/launch/generated-config.js';
import { realPathOf } from '../../shared/system/files.js';
import { isSource, isWithin } from '../../shared/system/paths.js';
import { count } from '../../shared/text.js';
import { type Base, findBase, findRoot } from './base.js';

const OUTPUT_FOLDERS = new Set(['node_modules', 'test-results', 'playwright-report', 'blob-report']);

/** What a branch has changed. */
export interface Diff {
  /** The repository's root. */
  root: string;
  base: Base;
  changes: Change[];
  tracked: TrackedFiles;
  /** Reads the texts that some of the changed files had at the merge base. */
  textsBefore(changes: readonly Change[]): Promise<Map<string, string>>;
  warnings: string[];
}

export interface DiffOptions {
  /** A folder of the repository. */
  dir: string;
  baseBranch: string | undefined;
  /** The files that this burn-in writes. */
  outputs: (string | undefined)[];
}

/**
 * Every file that differs from the base, except the output of test runs, even where git does not ignore that output.
 */
export async function readDiff(project: Project, { dir, baseBranch, outputs }: DiffOptions): Promise<Diff> {
  const root = await findRoot(dir);
  const [{ isHead, ...base }, tracked] = await Promise.all([findBase(root, baseBranch), trackedFiles(root)]);
  const sessions = realPathOf(path.resolve(project.dir, project.config.auth?.storageDir ?? '.auth'));
  const written = outputs.map((file) => file && realPathOf(path.resolve(file)));
  const isLeftOver = ({ file, blob }: Change): boolean => {
    const names = path.relative(root, file).split(path.sep);
    if (isGeneratedFile(file) || names.includes('.pwlabs')) return true;
    if (!blob && names.some((name) => OUTPUT_FOLDERS.has(name))) return true;
    // A saved login that is committed, and that pwlabs does not write, is data like any other.
    const isSession = isWithin(sessions, file) && !isSource(file) && (!blob || project.config.auth !== undefined);
    return isSession || written.includes(file);
  };
  const changes = (await changesSince(root, base.mergeBase)).filter((change) => !isLeftOver(change));

  const warnings: string[] = [];
  // On a laptop, uncommitted work on the base branch is the usual thing to burn in.
  if (isHead && (changes.length === 0 || process.env.CI)) {
    const what = changes.length === 0 ? 'nothing was compared' : 'nothing was compared but uncommitted files';
    warnings.push(
      `${what}: HEAD is already part of ${base.base}.\n  To burn in its last commits, name an earlier one: --base-branch HEAD~1`,
    );
  }
  const absent = changes.filter(({ now }) => now === 'absent').length;
  if (absent > 0) {
    warnings.push(
      `${count(absent, 'changed file is', 'changed files are')} outside this sparse checkout, where no spec is seen or run.`,
    );
  }
  return { root, base, changes, tracked, textsBefore: (some) => textsBefore(root, base.mergeBase, some), warnings };
}
