// Finds the files that a shell command runs or reads. With `"seed": "node db/seed.js"` among the scripts of a
// package.json, `npm run seed` gives `db/seed.js`.

import path from 'node:path';
import { parse } from 'jsonc-parser';
import type { Sources } from '../../graph/link/graph.js';
import { commandIn, hasWildcard, type PathPattern } from '../../graph/paths/pattern.js';
import { memoize } from '../../shared/memoize.js';
import { contentOf, nearestManifest } from '../../shared/system/files.js';
import { withSlashes } from './catalogue.js';
import type { Match, Matcher, PathContext } from './match.js';

const CONFIG_EXTENSIONS = ['js', 'mjs', 'cjs', 'ts', 'mts', 'cts'];
const NAMES_WORKSPACE = /^(-w|--workspace|workspace|-F|--filter)$/;

/** The package.json files of a repository. */
export interface Manifests {
  all(): string[];
  /** The text at the merge base of each changed manifest. */
  before: ReadonlyMap<string, string>;
}

interface CommandContext extends PathContext {
  /** The command starts a web server. */
  isServer?: boolean | undefined;
}

interface Manifest {
  name?: string;
  scripts?: Record<string, unknown>;
}

export function commandReader(
  match: Matcher['named'],
  manifests: Manifests,
  sources: () => Sources,
): (text: string, context: CommandContext) => Match[] {
  const read = memoize((file): Manifest => parse(contentOf(file) ?? '') ?? {});

  function inCommand(text: string, context: CommandContext, seen: Set<string>): Match[] {
    const { files, modules, folders, scripts } = commandIn(text);
    const starts = [...context.bases, ...(context.home ? [context.home] : [])];
    const moved = starts.flatMap((base) => folders.map((folder) => path.resolve(base, folder)));
    const bases = [...new Set([...context.bases, ...moved.filter((dir) => dir !== context.home)])].filter(
      (base) => !hasWildcard(base),
    );
    const resolved = modules
      .filter((name) => !hasWildcard(name))
      .flatMap((name) =>
        [...starts, ...bases].flatMap((base) =>
          [path.resolve(base, name), name].map((each) => sources().resolve(each, path.join(base, 'index'))),
        ),
      )
      .flatMap(({ file, via }) => [...(file ? [file] : []), ...via.filter((other) => !other.endsWith('.json'))]);
    const started = packagesFor(scripts, [...starts, ...bases]).flatMap((manifest) =>
      inScripts(manifest, scripts, context.isServer, seen),
    );
    const named = [...files, ...(context.isServer ? configsFor(text) : [])];
    return [...named.flatMap((pathPattern) => match(pathPattern, { ...context, bases })), ...resolved, ...started];
  }

  function packagesFor(words: readonly string[], bases: readonly string[]): string[] {
    if (words.length === 0) return [];
    const named = words
      .filter((_, index) => NAMES_WORKSPACE.test(words[index - 1] ?? ''))
      .map((word) => word.replace(/^\.\//, ''));
    const isNamed = (file: string): boolean =>
      named.some((word) => read(file).name === word || withSlashes(file).endsWith(`/${word}/package.json`));
    const workspaces = named.length > 0 ? manifests.all().filter(isNamed) : [];
    return workspaces.length > 0 ? workspaces : [...new Set(bases.flatMap((base) => nearestManifest(base) ?? []))];
  }

  /** The manifest itself counts only where one of these scripts was edited. */
  function inScripts(
    manifest: string,
    words: readonly string[],
    isServer: boolean | undefined,
    seen: Set<string>,
  ): Match[] {
    const scriptsOf = ({ scripts }: Manifest): Record<string, unknown> => ({ start: 'node server.js', ...scripts });
    const now = scriptsOf(read(manifest));
    const text = manifests.before.get(manifest);
    const before = text === undefined ? now : scriptsOf(parse(text) ?? {});
    // `npm run ${name}` may run any script.
    const isAny = words.some((word, index) => hasWildcard(word) && (index === 0 || words[index - 1] === 'run'));
    const names = isAny
      ? Object.keys({ ...before, ...now })
      : words.flatMap((name) => [`pre${name}`, name, `post${name}`]);
    return names.flatMap((name) => {
      if (seen.has(manifest + name)) return [];
      seen.add(manifest + name);
      const context: CommandContext = { bases: [path.dirname(manifest)], opensFolders: false, isServer };
      const inner = typeof now[name] === 'string' ? inCommand(`${now[name]} `, context, seen) : [];
      return now[name] === before[name] ? inner : [manifest, ...inner];
    });
  }

  return (text, context) => (/\s/.test(text) ? inCommand(text, context, new Set()) : []);
}

/** What a server reads without being told to: `vite.config.js` for `vite`, and the page of its folder. */
function configsFor(command: string): PathPattern[] {
  const programs = [...command.matchAll(/([a-z][\w-]*)(?:\.[cm]?js)?(?=\s)/g)].map(([, program]) => program);
  const configs = programs.flatMap((program) => CONFIG_EXTENSIONS.map((extension) => `${program}.config.${extension}`));
  return ['index.html', ...configs].map((name) => ({ path: name, kind: 'exact' }));
}
