// Finds the files behind what a page fetched. `/assets/logo-3fa9.png` gives `src/logo.png`, which has the same bytes.

import { memoize } from '../../shared/memoize.js';
import { isSource } from '../../shared/system/paths.js';
import { type Resource, readScript } from '../coverage/journal.js';
import type { Ledger } from './ledger.js';
import type { Locator } from './locate.js';

export const PAGE = /\.html?$/;
/** A minifier renames or merges a few of a style sheet's selectors and properties. */
const LEAST_SHARE_IN_BUNDLE = 0.75;

export function filesBehind({ url, content, sheet }: Resource, ledger: Ledger): string[] {
  const { locator } = ledger;
  const { pathname, searchParams } = new URL(url);
  const same = content ? locator.byDigest(content) : [];
  const named = locator.byPath(pathname);
  // Of several copies, the one with the name in the address was served.
  const both = same.filter((file) => named.includes(file));
  // An image service takes the file's path as a parameter.
  const inQuery = [...searchParams.values()]
    .filter((value) => /^\/.*\.\w+$/.test(value))
    .flatMap((value) => locator.byPath(value));
  const mapped = sheet ? ledger.filesIn(ledger.loadOf([sheet])) : [];
  const files = [...(both.length > 0 ? both : same.length > 0 ? same : named), ...inQuery, ...mapped];
  return files.filter((file) => !isSource(file));
}

/**
 * Gives the function that tells whether a style sheet may be part of a bundle that has no source map. A style applies
 * to every page that loads its bundle, also where nothing imports it.
 */
export function bundleMatcher(scratchDir: string, locator: Locator): (file: string, sheet: string) => boolean {
  const textOf = memoize((sheet) => readScript(scratchDir, sheet)?.source ?? '');
  const wordsOf = memoize((file) => {
    const rules = (locator.read(file) ?? '').replace(/\/\*.*?\*\/|@[\w-]+[^;{}]*;/gs, '');
    const selectors = rules.match(/[^;{}]+(?=\{)|[\w-]+(?=\s*:)/g) ?? [];
    return [...new Set(selectors.flatMap((selector) => selector.match(/[a-z][\w-]*/gi) ?? []))];
  });
  return (file, sheet) => {
    const words = wordsOf(file);
    const found = words.filter((word) => textOf(sheet).includes(word));
    return words.length > 0 && found.length >= words.length * LEAST_SHARE_IN_BUNDLE;
  };
}
