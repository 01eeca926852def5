import path from 'node:path';

/** `file` relative to `from`, with `/` on every system: the form that is stored, matched and printed. */
export function relativePosix(from: string, file: string, system: path.PlatformPath = path): string {
  return system.relative(from, file).split(system.sep).join('/');
}

/** A path as it is shown in a message: relative to the working folder. */
export function displayPath(file: string): string {
  return relativePosix(process.cwd(), file) || '.';
}

/** A path or glob as people type it (`./a`, `a\b`), in the one form that pwlabs matches against. */
export function normalizePattern(pattern: string): string {
  // A backslash before a bracket is a glob's escape, unless others show that it is a Windows separator.
  const slashed = /\\[^[\](){}]/.test(pattern) ? pattern.replaceAll('\\', '/') : pattern;
  return slashed.replace(/^(!?)(?:\.\/)+/, '$1');
}

/** A folder and each one above it, nearest first. */
export function ancestorsOf(dir: string): string[] {
  return dir === path.dirname(dir) ? [dir] : [dir, ...ancestorsOf(path.dirname(dir))];
}

/** A file of the installed pwlabs package, such as `dist/slack/reporter.js`. */
export function packagePath(file: string): string {
  return path.join(path.dirname(require.resolve('pwlabs/package.json')), file);
}

/** Whether a file is an installed package's. Yarn's archives have a node_modules too. */
export function isInstalled(file: string): boolean {
  return /[\\/]node_modules[\\/]/.test(file);
}

/** Whether a path names JavaScript or TypeScript. */
export function isSource(file: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(file);
}

/** Whether a path is a folder, or lies below it. */
export function isWithin(dir: string, file: string): boolean {
  return (
    file.startsWith(dir) && (file.length === dir.length || file[dir.length] === path.sep || dir.endsWith(path.sep))
  );
}

export function isManifest(file: string): boolean {
  return file.endsWith(`${path.sep}package.json`);
}
