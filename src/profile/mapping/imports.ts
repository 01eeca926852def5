// A file that is loaded brings the files that it imports. A bundler leaves no trace of many of them: it moves style
// sheets to a file of their own, and inlines images and constants. `import './cart.css'` gives `cart.css`.

import path from 'node:path';
import { createResolver } from '../../graph/resolve/resolver.js';
import { memoize } from '../../shared/memoize.js';
import { isSource } from '../../shared/system/paths.js';
import type { Locator } from './locate.js';

export const STYLE_SHEET = /\.(p?css|s[ac]ss|less|styl)$/;
const COMPONENT = /\.(vue|svelte|astro|mdx)$/;

const IN_SCRIPTS = [
  /(?:^|;|>)\s*(?:import|export)\b(?!\s+type\s)(?:[^'"`;()=]*?\bfrom)?\s*['"]([^'"\n]+)['"]/gm,
  /^(?:(?:const|let|var)\b[^;()]*=\s*)?require\(['"]([^'"\n]+)['"]\)/gm,
  /new URL\(\s*['"]([^'"\n]+)['"],\s*import\.meta\.url/g,
];
const IN_STYLE_SHEETS = [
  /(?:@(?:import|use|forward|config|reference)|\bfrom)\s*(?:\(\w+\)\s*)?['"]([^'"\n]+)['"]/g,
  /\burl\(\s*['"]?([^'")\s]+)/g,
];
const IN_MARKUP = [/\bsrc=['"]([^'"\n]+)['"]/g];

/** Gives the function that finds all that some files import as they load, at any depth. */
export function importFinder(locator: Locator): (files: Iterable<string>) => Set<string> {
  const resolver = createResolver(new Set(), undefined);

  function resolve(written: string, importer: string): string[] {
    const specifier = written.replace(/(?!^)[?#].*/s, '');
    const dir = path.dirname(path.resolve(locator.dir, importer));
    for (const spelling of isSource(importer) ? [specifier] : spellingsInStyles(specifier)) {
      const { file, missing } = resolver(spelling, dir);
      if (file) return [locator.onDisk(file) ?? []].flat();
      if (!missing) return [];
    }
    // An alias in a bundler's own config, such as `@/styles/cart.css`, or a path from the server's root.
    const [, rest] = /^(?:[@~$#][\w-]*)?\/(.+)/.exec(specifier) ?? [];
    return rest ? ['', '.ts', '.tsx', '.js', '.jsx', '.scss'].flatMap((added) => locator.byPath(rest + added)) : [];
  }

  const importsOf = memoize((file) => {
    const patterns = patternsFor(file);
    const text = patterns.length > 0 ? (locator.read(file) ?? '') : '';
    const specifiers = patterns.flatMap((pattern) => [...text.matchAll(pattern)].flatMap(([, name]) => name ?? []));
    return [...new Set(specifiers)].filter((name) => !/^[a-z]+:/.test(name)).flatMap((name) => resolve(name, file));
  });

  return (files) => {
    const found = new Set([...files].flatMap(importsOf));
    for (const file of found) for (const imported of importsOf(file)) found.add(imported);
    return found;
  };
}

function patternsFor(file: string): RegExp[] {
  if (isSource(file)) return IN_SCRIPTS;
  if (STYLE_SHEET.test(file)) return IN_STYLE_SHEETS;
  return COMPONENT.test(file) ? [...IN_SCRIPTS, ...IN_STYLE_SHEETS, ...IN_MARKUP] : [];
}

/** A style sheet names a file beside it without `./`, and Sass leaves out the extension and a partial's underscore. */
function spellingsInStyles(specifier: string): string[] {
  const { dir, base } = path.posix.parse(specifier);
  const names = [base, `_${base}`, `${base}/_index`].flatMap((name) =>
    ['', '.scss', '.sass', '.less', '.css'].map((added) => path.posix.join(dir, name + added)),
  );
  return [...names.map((name) => `./${name}`), ...names];
}
