import { lstatSync } from 'node:fs';
import path from 'node:path';
import { compareText } from '../shared/text.js';
import { catFile, gitFields } from './client.js';

export interface Change {
  /** Absolute. */
  file: string;
  /** Git's id of its content at the merge base; undefined where it was no file then. */
  blob: string | undefined;
  /** `folder` is a submodule, or a repository inside this one. */
  now: 'file' | 'folder' | 'deleted';
}

/** All that differs between the merge base and the work tree. A rename is a deletion and an addition. */
export async function changesSince(root: string, mergeBase: string): Promise<Change[]> {
  const diff = ['diff', '--raw', '-z', '--no-abbrev', '--no-renames', '--no-color', mergeBase, '--'];
  const [tracked, untracked] = await Promise.all([
    gitFields(root, ['-c', 'diff.autoRefreshIndex=true', ...diff]),
    gitFields(root, ['ls-files', '-z', '--others', '--exclude-standard']),
  ]);
  const blobs = new Map<string, string | undefined>(untracked.map((name) => [name.replace(/\/$/, ''), undefined]));
  for (let at = 0; at < tracked.length; at += 2) {
    const [oldMode, , oldBlob] = tracked[at]?.split(' ') ?? [];
    blobs.set(tracked[at + 1] ?? '', oldMode?.startsWith(':100') ? oldBlob : undefined);
  }
  return [...blobs]
    .sort(([a], [b]) => compareText(a, b))
    .map(([name, blob]) => ({ file: path.join(root, name), blob, now: kindOf(path.join(root, name)) }));
}

/** The text of changed files at the merge base, all from one git process. */
export async function textsBefore(root: string, changes: readonly Change[]): Promise<Map<string, string>> {
  const wanted = changes.filter(({ blob }) => blob);
  const texts = new Map<string, string>();
  if (wanted.length === 0) return texts;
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

function kindOf(file: string): Change['now'] {
  try {
    return lstatSync(file).isDirectory() ? 'folder' : 'file';
  } catch {
    return 'deleted';
  }
}
