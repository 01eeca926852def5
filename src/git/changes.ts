import { lstatSync } from 'node:fs';
import path from 'node:path';
import { compareText } from '../shared/text.js';
import { askGit, catFile, gitFields } from './client.js';
import { untrackedFiles } from './work-tree.js';

export interface Change {
  /** Absolute. */
  file: string;
  /** Git's id of its content at the merge base; undefined where it was no file then. */
  blob: string | undefined;
  /** `folder` is a submodule, or a repository inside this one. A sparse checkout leaves a file `absent`. */
  now: 'file' | 'link' | 'folder' | 'deleted' | 'absent';
}

/** All that differs between the merge base and the work tree. A rename is a deletion and an addition. */
export async function changesSince(root: string, mergeBase: string): Promise<Change[]> {
  const diff = [
    'diff',
    '--raw',
    '-z',
    '--no-abbrev',
    '--no-renames',
    '--no-color',
    '--ignore-submodules=none',
    mergeBase,
    '--',
  ];
  const [tracked, untracked] = await Promise.all([
    gitFields(root, ['-c', 'diff.autoRefreshIndex=true', ...diff]),
    untrackedFiles(root),
  ]);
  const found = new Map(
    untracked.map((name) => [name.replace(/\/$/, ''), { blob: undefined as string | undefined, isDeleted: false }]),
  );
  for (let at = 0; at < tracked.length; at += 2) {
    const [oldMode, , oldBlob, , status] = tracked[at]?.split(' ') ?? [];
    found.set(tracked[at + 1] ?? '', {
      blob: oldMode?.startsWith(':100') ? oldBlob : undefined,
      isDeleted: status === 'D',
    });
  }
  return [...found]
    .sort(([a], [b]) => compareText(a, b))
    .map(([name, { blob, isDeleted }]) => {
      const file = path.join(root, name);
      return { file, blob, now: kindOf(file) ?? (isDeleted ? 'deleted' : 'absent') };
    });
}

/** The text of changed files at the merge base, all from one git process. */
export async function textsBefore(
  root: string,
  mergeBase: string,
  changes: readonly Change[],
): Promise<Map<string, string>> {
  const wanted = changes.filter(({ blob }) => blob);
  const texts = new Map<string, string>();
  if (wanted.length === 0) return texts;
  // In a partial clone `cat-file` fetches each object by itself, where `diff` fetches all that it needs at once.
  if (wanted.length > 1 && (await isPartialClone(root)))
    await askGit(root, ['diff', '--shortstat', '--no-renames', mergeBase, '--']);
  const output = await catFile(root, ['--batch'], wanted.map(({ blob }) => `${blob}\n`).join(''));
  let at = 0;
  for (const { file } of wanted) {
    const start = output.indexOf('\n', at) + 1;
    const size = Number(output.toString('latin1', at, start).split(' ')[2]);
    // A partial clone may lack the object. The file then counts as new.
    if (Number.isNaN(size)) at = start;
    else {
      texts.set(file, output.toString('utf8', start, start + size));
      at = start + size + 1;
    }
  }
  return texts;
}

async function isPartialClone(root: string): Promise<boolean> {
  return /^(remote\..*\.promisor|extensions\.partialclone)$/m.test(
    (await askGit(root, ['config', '--list', '--name-only'])) ?? '',
  );
}

function kindOf(file: string): Change['now'] | undefined {
  try {
    const stats = lstatSync(file);
    return stats.isSymbolicLink() ? 'link' : stats.isDirectory() ? 'folder' : 'file';
  } catch {
    return undefined;
  }
}
