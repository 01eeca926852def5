// Resolves imports as Playwright does: its own extensions and tsconfig paths first, and then Node's rules. `./cart.js`
// gives `cart.ts` where there is no `cart.js`.

import { type Dirent, existsSync, readdirSync, readlinkSync, realpathSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { type NapiResolveOptions, ResolverFactory } from 'oxc-resolver';
import { memoize } from '../../shared/memoize.js';
import { isFile } from '../../shared/system/files.js';
import { ancestorsOf, isInstalled } from '../../shared/system/paths.js';
import { mappedPaths, mappingsOf, tsconfigFor } from './tsconfig-paths.js';

/** In the order that Playwright tries them. */
const ADDED = ['.js', '.ts', '.jsx', '.tsx', '.cjs', '.mjs', '.cts', '.mts'];
const REPLACED: Record<string, string[]> = {
  '.js': ['.jsx', '.ts', '.tsx'],
  '.jsx': ['.tsx'],
  '.cjs': ['.cts'],
  '.mjs': ['.mts'],
};

const SCOPE_FILES = ['package.json', 'node_modules', 'tsconfig.json', 'jsconfig.json'];

export interface Resolution {
  /** The real path of the project's own file; undefined for a package, and for what was not found. */
  file?: string;
  /** Neither the project nor a package has the module. */
  missing?: boolean;
  /** Other files that decide what the import gives: a tsconfig, a manifest, a link, a file that was deleted. */
  via: string[];
}

export type Resolver = (specifier: string, dir: string) => Resolution;

export function createResolver(deleted: ReadonlySet<string>, singleTsconfig: string | undefined): Resolver {
  const readMappings = memoize(mappingsOf);
  const mappingsIn = memoize((dir) => {
    const tsconfig = singleTsconfig ?? tsconfigFor(dir);
    return tsconfig ? readMappings(tsconfig) : [];
  });
  const byNode = nodeResolver(deleted);
  const listingOf = memoize(listFolder);
  const firstFile = (target: string): Resolution => firstSpelling(target, deleted, listingOf(path.dirname(target)));
  const atPath = memoize((target): Resolution => {
    const found = firstFile(target);
    if (found.file) return found;
    const inside = existsSync(path.join(target, 'package.json'))
      ? byNode(target, path.dirname(target))
      : firstFile(path.join(target, 'index'));
    return { ...inside, via: [...found.via, ...inside.via] };
  });

  function resolve(specifier: string, dir: string): Resolution {
    if (isBuiltin(specifier)) return { via: [] };
    // After `.`, `..` or a slash Playwright still tries a file of that name first.
    if (/^\.\.?(\/|$)/.test(specifier) || path.isAbsolute(specifier)) return atPath(path.resolve(dir, specifier));
    const via: string[] = [];
    for (const mapping of mappingsIn(dir)) {
      for (const target of mappedPaths(specifier, mapping)) {
        const found = atPath(target);
        via.push(...found.via);
        if (found.file) return { file: found.file, via: [...via, ...mapping.files] };
      }
    }
    const found = byNode(specifier, dir);
    const unmapped = found.missing ? mappingsIn(dir).flatMap(({ files }) => files) : [];
    return { ...found, via: [...via, ...found.via, ...unmapped] };
  }

  // A package's name means the same in a folder as in its parent, unless the folder has one of these files.
  const scopeOf = memoize((dir): string => {
    const isScope = dir === path.dirname(dir) || SCOPE_FILES.some((name) => existsSync(dir + path.sep + name));
    return isScope ? dir : scopeOf(path.dirname(dir));
  });
  const inFolder = memoize((dir) => memoize((specifier) => resolve(specifier, dir)));
  return (specifier, dir) => inFolder(specifier.startsWith('.') ? dir : scopeOf(dir))(specifier);
}

function spellingsOf(target: string): string[] {
  const extension = path.extname(target);
  const replaced = REPLACED[extension]?.map((other) => target.slice(0, -extension.length) + other);
  return [target, ...(replaced ?? [...ADDED, '.json'].map((added) => target + added))];
}

function firstSpelling(target: string, deleted: ReadonlySet<string>, listing: Listing): Resolution {
  const via: string[] = [];
  for (const candidate of spellingsOf(target)) {
    if (deleted.has(candidate)) via.push(candidate);
    const name = path.basename(candidate);
    const entry = listing.entries.get(folded(name));
    // A link, or a name in another case, is left to the file system.
    const isPlain = entry?.name === name && entry.isFile();
    if (!entry || !(isPlain || isFile(candidate))) continue;
    const file = isPlain ? path.join(listing.realPath, name) : realpathSync.native(candidate);
    return isInstalled(file) ? { via } : { file, via: file === candidate ? via : [...via, candidate] };
  }
  return { missing: true, via };
}

interface Listing {
  realPath: string;
  /** By the name as `folded` gives it. */
  entries: Map<string, Dirent>;
}

/** One listing of a folder serves every candidate name of every import into that folder. */
function listFolder(dir: string): Listing {
  try {
    const entries = readdirSync(dir, { withFileTypes: true });
    return {
      realPath: realpathSync.native(dir),
      entries: new Map(entries.map((entry) => [folded(entry.name), entry])),
    };
  } catch {
    return { realPath: dir, entries: new Map() };
  }
}

/** Resolves packages, linked workspaces and `#` imports. Gives both files where `import` and `require` differ. */
function nodeResolver(deleted: ReadonlySet<string>): Resolver {
  const options = (kind: string): NapiResolveOptions => ({
    conditionNames: ['node', kind],
    extensions: [...ADDED, '.json'],
    extensionAlias: Object.fromEntries(Object.entries(REPLACED).map(([from, others]) => [from, [from, ...others]])),
  });
  const forImport = new ResolverFactory(options('import'));
  const resolvers = [forImport, forImport.cloneWithOptions(options('require'))];
  return (specifier, dir) => {
    const results = resolvers.map((resolver) => resolver.sync(dir, specifier)).filter((result) => result.path);
    if (results.length === 0) {
      const owner = packageFolderOf(specifier, dir);
      const lost = owner ? [...deleted].filter((file) => file.startsWith(owner + path.sep)) : [];
      return { missing: true, via: owner ? [path.join(owner, 'package.json'), ...lost] : [] };
    }
    const own = results.filter((result) => !isInstalled(result.path ?? ''));
    const [file, ...via] = new Set(
      own.flatMap((result) => [result.path ?? [], result.packageJsonPath ?? []].flat().map(withoutVirtual)),
    );
    return { file, via };
  };
}

/** Yarn's Plug'n'Play gives a virtual path to a workspace with peer dependencies. That path encodes the real one. */
export function withoutVirtual(file: string): string {
  const [, base, depth, rest = ''] = /^(.*)[\\/]__virtual__[\\/][^\\/]+[\\/](\d+)[\\/](.*)/.exec(file) ?? [];
  return base ? path.join(base, '../'.repeat(Number(depth)), rest) : file;
}

/** The folder of the project's own package that a specifier points into, even where the file is deleted. */
function packageFolderOf(specifier: string, dir: string): string | undefined {
  if (specifier.startsWith('#'))
    return ancestorsOf(dir).find((folder) => existsSync(path.join(folder, 'package.json')));
  const name = /^(@[^/]+\/)?[^/]*/.exec(specifier)?.[0] ?? '';
  for (const link of ancestorsOf(dir).map((folder) => path.join(folder, 'node_modules', name))) {
    try {
      return path.resolve(path.dirname(link), readlinkSync(link));
    } catch {
      // No link here.
    }
  }
  return undefined;
}

/** The form in which macOS and Windows compare names. */
function folded(name: string): string {
  return name.normalize().toLowerCase();
}
