import { createHash } from 'node:crypto';
import { lstatSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import type { StackInput } from '../../contract/containers.js';
import { isGeneratedFile } from '../../playwright/launch/generated-config.js';
import { attempt } from '../../shared/attempt.js';
import { contentOf } from '../../shared/system/files.js';
import { relativePosix } from '../../shared/system/paths.js';

const WRITTEN_BY_RUNS = /(^|\/)(test-results|playwright-report|blob-report|\.auth|\.pwlabs|\.git)(\/|$)/;

interface Ignore {
  add(patterns: string): Ignore;
  ignores(file: string): boolean;
}

/** What a build sends to the engine: the context without what its ignore file names. Relative paths, with `/`. */
export function contextEntries(context: string, dockerfile: string): string[] {
  const { patterns, ignore } = ignoreRulesOf(context, dockerfile);
  const exceptions = [...patterns.matchAll(/^\s*!\s*(?:\.?\/)?([^*?[\r\n]*)/gm)].map(([, start = '']) => start.trim());
  // An ignored folder such as node_modules is not even read, unless an exception may lie inside it.
  const mayHoldException = (dir: string): boolean =>
    exceptions.some((start) => start.startsWith(`${dir}/`) || dir.startsWith(start));

  const entries = entriesBelow(context, (dir) => !ignore.ignores(dir) || mayHoldException(dir));
  const sent = entries.filter((entry) => !ignore.ignores(entry) && !isGeneratedFile(entry));
  // The engine needs these two even where they are ignored, and then leaves them out of the image.
  const needed = entries.filter((entry) => entry === '.dockerignore');
  return [...new Set([...sent, ...needed, relativePosix(context, path.resolve(context, dockerfile))])];
}

/** What a build is made from. `owner` names what is built, as in `the service "app"`. */
export function buildInputs(owner: string, context: string, dockerfile = 'Dockerfile'): StackInput[] {
  const { files, ignore } = ignoreRulesOf(context, dockerfile);
  return [
    { path: path.resolve(context, dockerfile), role: `the Dockerfile of ${owner}` },
    ...files.map((file) => ({ path: file, role: `the ignore file of ${owner}` })),
    { path: context, role: `the build context of ${owner}`, ignores: (file) => ignore.ignores(file) },
  ];
}

/** The first of `files` that exists has the rules. */
function ignoreRulesOf(context: string, dockerfile: string): { files: string[]; patterns: string; ignore: Ignore } {
  const files = [`${path.resolve(context, dockerfile)}.dockerignore`, path.join(context, '.dockerignore')];
  const patterns = files.map(contentOf).find((content) => content !== undefined) ?? '';
  const createIgnore: (options: object) => Ignore = require('@balena/dockerignore');
  return { files, patterns, ignore: createIgnore({ ignorecase: false }).add(patterns) };
}

/** A hash that changes when what a build reads does, but for what a run itself writes. */
export function stampBuild(context: string, dockerfile = 'Dockerfile'): string {
  return stampEntries(
    context,
    contextEntries(context, dockerfile).filter((entry) => !WRITTEN_BY_RUNS.test(entry)),
  );
}

/** A hash that changes when one of a folder's entries does. It reads sizes and times, not contents. */
function stampEntries(dir: string, entries: readonly string[]): string {
  const hash = createHash('sha256');
  for (const entry of entries) {
    const stats = lstatSync(path.join(dir, entry), { throwIfNoEntry: false });
    hash.update(JSON.stringify([entry, stats?.mode, stats?.isDirectory() || [stats?.size, stats?.mtimeMs]]));
  }
  return hash.digest('hex');
}

/** The same for one file, or a folder with all that it holds. */
export function stampPath(target: string): string {
  const stats = statSync(target);
  if (!stats.isDirectory()) return `${stats.size} ${stats.mtimeMs}`;
  return stampEntries(
    target,
    entriesBelow(target, () => true),
  );
}

function entriesBelow(root: string, shouldEnter: (dir: string) => boolean, prefix = ''): string[] {
  // A database's bind mount leaves a folder that only its own user can read.
  return (attempt(() => readdirSync(path.join(root, prefix), { withFileTypes: true })) ?? []).flatMap((entry) => {
    const name = prefix + entry.name;
    if (!entry.isDirectory()) return entry.isFile() || entry.isSymbolicLink() ? name : [];
    return shouldEnter(name) ? [name, ...entriesBelow(root, shouldEnter, `${name}/`)] : [];
  });
}
