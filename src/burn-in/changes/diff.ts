import path from 'node:path';
import type { Project } from '../../contract/run.js';
import type { Change } from '../../git/changes.js';
import { changesSince } from '../../git/changes.js';
import { isGeneratedFile } from '../../playwright/launch/generated-config.js';
import { realPathOf } from '../../shared/system/files.js';
import { isSource, isWithin } from '../../shared/system/paths.js';
import type { Base } from './base.js';
import { findBase, findRoot } from './base.js';

const OUTPUT_FOLDERS = new Set(['node_modules', 'test-results', 'playwright-report', 'blob-report']);

/** What a branch has changed. */
export interface Diff {
  /** The repository's root. */
  root: string;
  base: Base;
  changes: Change[];
}

export interface DiffOptions {
  /** A folder of the repository. */
  dir: string;
  baseBranch: string | undefined;
  /** The file that this burn-in writes its report to. */
  report: string | undefined;
}

/** All that differs from the base, but for what runs leave behind: a project that does not ignore that has not changed. */
export async function readDiff(project: Project, { dir, baseBranch, report }: DiffOptions): Promise<Diff> {
  const root = await findRoot(dir);
  const base = await findBase(root, baseBranch);
  const sessions = path.resolve(project.dir, project.config.auth?.storageDir ?? '.auth');
  const own = [sessions, ...(report ? [path.resolve(report)] : [])].map(realPathOf);
  const isLeftOver = ({ file, blob }: Change): boolean => {
    const names = path.relative(root, file).split(path.sep);
    if (isGeneratedFile(file) || names.includes('.pwlabs')) return true;
    if (!blob && names.some((name) => OUTPUT_FOLDERS.has(name))) return true;
    return !isSource(file) && own.some((place) => isWithin(place, file));
  };
  return { root, base, changes: (await changesSince(root, base.mergeBase)).filter((change) => !isLeftOver(change)) };
}
