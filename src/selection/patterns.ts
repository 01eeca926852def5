import picomatch from 'picomatch';
import { normalizePattern, relativePosix } from '../shared/system/paths.js';

/** Globs, and the folder that they are relative to. */
export interface Patterns {
  globs: readonly string[];
  dir: string;
}

/** Gives the glob that a file matches. The last one to match decides, and one that starts with `!` says no. */
export function matcherOf({ globs, dir }: Patterns): (file: string) => string | undefined {
  const rules = globs.map(normalizePattern).map((glob) => {
    const negated = /^!(?!\()/.test(glob);
    const pattern = (negated ? glob.slice(1) : glob).replace(/\/$/, '');
    const matches = picomatch(pattern, { dot: true });
    const test = (relative: string): boolean =>
      // A plain path may hold a glob's characters (`[id].ts`), or name a folder.
      `${relative}/`.startsWith(`${pattern}/`) ||
      // `**` does not cross `..`, yet `**/*.md` means those above the config's folder too.
      matches(pattern.startsWith('**') ? relative.replace(/^(\.\.\/)+/, '') : relative);
    return { glob, negated, test };
  });
  return (file) => {
    const relative = relativePosix(dir, file);
    const rule = rules.findLast(({ test }) => test(relative));
    return rule?.negated ? undefined : rule?.glob;
  };
}
