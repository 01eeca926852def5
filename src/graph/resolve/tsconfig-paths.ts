// Applies a tsconfig's `paths`. With `{ "~/*": ["./src/*"] }`, the specifier `~/cart` may mean `src/cart`.

import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { parse } from 'jsonc-parser';
import { ancestorsOf } from '../../shared/system/paths.js';

/** The part of a tsconfig that Playwright resolves imports by. */
export interface PathMapping {
  /** The tsconfig, and those that it extends. */
  files: string[];
  paths?: Record<string, string[]>;
  /** The folder of the file that gave `paths`. */
  pathsDir?: string;
  baseUrl?: string;
}

interface Tsconfig {
  extends?: string | string[];
  references?: { path: string }[];
  compilerOptions?: Pick<PathMapping, 'paths' | 'baseUrl'>;
}

/** The tsconfig or jsconfig that Playwright applies to the files of a folder. */
export function tsconfigFor(dir: string): string | undefined {
  return ancestorsOf(dir)
    .flatMap((folder) => [path.join(folder, 'tsconfig.json'), path.join(folder, 'jsconfig.json')])
    .find(existsSync);
}

/** The mappings of a tsconfig and of the projects that it refers to. */
export function mappingsOf(tsconfig: string): PathMapping[] {
  const files = new Set([tsconfig]);
  for (const file of files) {
    for (const reference of read(file).references ?? []) files.add(locate(file, reference.path));
  }
  return [...files].map((file) => mappingOf(file, []));
}

/** The paths that a specifier may mean, in order of the longest matching prefix. */
export function mappedPaths(specifier: string, { paths = {}, pathsDir = '', baseUrl }: PathMapping): string[] {
  const matches = Object.entries(paths).flatMap(([key, targets]) => {
    const [prefix = '', suffix] = key.split('*');
    const fits = suffix === undefined ? specifier === key : specifier.startsWith(prefix) && specifier.endsWith(suffix);
    const middle = specifier.slice(prefix.length, specifier.length - (suffix?.length ?? 0));
    return fits ? { prefix, targets: targets.map((target) => target.replace('*', () => middle)) } : [];
  });
  const targets = matches.sort((a, b) => b.prefix.length - a.prefix.length).flatMap((match) => match.targets);
  return [...targets, ...(baseUrl ? [specifier] : [])].map((target) => path.resolve(baseUrl ?? pathsDir, target));
}

function mappingOf(file: string, extending: readonly string[]): PathMapping {
  const { extends: bases = [], compilerOptions: { paths, baseUrl } = {} } = extending.includes(file) ? {} : read(file);
  const inherited = [bases].flat().map((base) => mappingOf(locate(file, base), [...extending, file]));
  return Object.assign({}, ...inherited, {
    files: [file, ...inherited.flatMap(({ files }) => files)],
    ...(paths && { paths, pathsDir: path.dirname(file) }),
    ...(baseUrl !== undefined && { baseUrl: path.resolve(path.dirname(file), baseUrl) }),
  });
}

function locate(from: string, name: string): string {
  const dir = path.dirname(from);
  const places = [dir, ...ancestorsOf(dir).map((folder) => path.join(folder, 'node_modules'))];
  const names = name.endsWith('.json') ? [name] : [`${name}.json`, path.join(name, 'tsconfig.json')];
  return (
    places.flatMap((place) => names.map((each) => path.resolve(place, each))).find(existsSync) ??
    path.resolve(dir, name)
  );
}

/** Playwright reports a missing or damaged tsconfig, so it counts as empty here. */
function read(file: string): Tsconfig {
  try {
    return parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) ?? {};
  } catch {
    return {};
  }
}
