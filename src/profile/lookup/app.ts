// The app's code, as the lookup reads it: the files that the profile has, and the new files that those import.

import type { ProjectSources } from '../../selection/sources.js';
import { lazily, memoize } from '../../shared/memoize.js';
import { contentOf } from '../../shared/system/files.js';
import { isSource } from '../../shared/system/paths.js';
import { type Outline, outlineOf } from '../functions/outline.js';

/** A name that more files than this have in their text is too common to be worth parsing them. */
export const MOST_FILES = 200;
/** The properties that the language, a browser or a framework uses with no mention in the code. */
export const IMPLICITLY_USED = /^(default|handleEvent|next|return|then|toJSON|toString|valueOf)$/;
/** Files that hold code, but have no outline. */
const TEMPLATE = /\.(html?|vue|svelte|astro|mdx|ejs|pug|hbs|njk|marko)$/;

/** A function of a file, or the file's TOP_LEVEL. */
export interface Code {
  file: string;
  name: string;
}

export interface App {
  sources: ProjectSources;
  /** The files whose code has a word, at the merge base or now. */
  filesWith(word: string): string[];
  /** The new files that changed files import, at any depth, each with its importers. */
  newFiles(): Map<string, string[]>;
  before(file: string): Outline | undefined;
  now(file: string): Outline | undefined;
}

export function appOf(recorded: readonly string[], sources: ProjectSources): App {
  const before = memoize((file) => outlineOf(file, sources.textBefore(file)));
  const newFiles = lazily(() => {
    const importers = new Map<string, string[]>();
    const changed = new Set(recorded.filter(sources.isChanged));
    for (const file of changed) {
      for (const target of importsOf(sources, file, 'moduleOf')) {
        if (!isSource(target) || !sources.isChanged(target) || sources.textBefore(target) !== undefined) continue;
        importers.set(target, [...(importers.get(target) ?? []), file]);
        changed.add(target);
      }
    }
    return importers;
  });
  const files = lazily(() => [...new Set([...recorded, ...newFiles().keys()])].filter(holdsCode));
  const textOf = memoize(
    (file) => `${sources.textBefore(file) ?? ''}\n${(sources.isChanged(file) && contentOf(file)) || ''}`,
  );
  return {
    sources,
    filesWith: memoize((word) => files().filter((file) => hasWord(file, textOf(file), word))),
    newFiles,
    before,
    now: memoize((file) => (sources.isChanged(file) ? outlineOf(file, contentOf(file)) : before(file))),
  };
}

export function holdsCode(file: string): boolean {
  return isSource(file) || TEMPLATE.test(file);
}

/** In a page, most words are prose. Its code reads a word as a property, or calls it. */
export function hasWord(file: string, text: string, word: string): boolean {
  return /\.html?$/.test(file) ? text.includes(`.${word}`) || text.includes(`${word}(`) : text.includes(word);
}

/** The files of the repository that one version of a file imports, at once or late. */
export function importsOf(sources: ProjectSources, file: string, version: 'moduleOf' | 'moduleBefore'): string[] {
  const { requests, units } = sources[version](file);
  const late = [...units.values()].flatMap(({ loads = [] }) => loads);
  return [...requests.map(({ specifier }) => specifier), ...late].flatMap(
    (specifier) => sources.resolve(specifier, file).file ?? [],
  );
}
