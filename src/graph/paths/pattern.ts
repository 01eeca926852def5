// Turns a string from the code into path patterns. `data/{a,b}.json` gives the pattern `data/<ANY_TEXT>.json`, and the
// command `cd api && node seed` gives the folder `api` and the module `seed`.

import path from 'node:path';
import { ANY_TEXT } from '../../playwright/layout/narrow-config.js';
import { escapeRegExp } from '../../shared/text.js';
import { IS_PATH, IS_URL, RESOLVE } from './text.js';

const WORD = /"([^"\n]*)"|'([^'\n]*)'|[^\s"'`=;&|<>()]+/g;
const RUNS_SCRIPT = /^(node|nodemon|tsx|ts-node|bun)$/;
const PRELOADS = /^(-r|--require|--import)$/;
const CHANGES_FOLDER = /^(cd|--prefix|--cwd|--dir|-C)$/;
const RUNS_PACKAGE_SCRIPT = /^(npm|pnpm|yarn|bun)$/;
const LOOKS_LIKE_PATH = /[^\s./]\/|\/[^\s./]|\.\w+(?:$|[?#])|\w\.\0$/;
/** A part of a glob, or a placeholder, that stands for any text. `[id]` alone is as often a real file name. */
const OPEN_PART = /[?*+@!]\([^()]*\)|\{[^{}]*\}|\[[^[\]]*\](?=.*\*)|%[sd]/g;

/** A path with `/`, in which ANY_TEXT, `*` and `**` are wildcards. */
export interface PathPattern {
  path: string;
  /**
   * A `path` is certainly a path, `text` looks like one, and a `word` has no slash or extension. An `exact` pattern,
   * such as a URL, counts only where it matches as written.
   */
  kind: 'path' | 'text' | 'word' | 'exact';
}

/** What a string may name if it is a command, or any other sentence. */
export interface Command {
  files: PathPattern[];
  /** What the command has Node run or preload: a package, or a path that may lack its extension. */
  modules: string[];
  /** The folders that the command may run in. */
  folders: string[];
  /** The words after a package manager's name: scripts, workspaces, flags. */
  scripts: string[];
}

/** Undefined for what cannot be a path of the project, such as a URL with a host. */
export function pathPatternOf(text: string): PathPattern | undefined {
  if (/^[\w-]+$/.test(text)) return { path: text, kind: 'word' };
  const isFile = /^\W*file:/.test(text);
  const kind = isFile || text.includes(IS_PATH) ? 'path' : text.includes(IS_URL) ? 'exact' : 'text';
  const plain = text.replaceAll(IS_PATH, '').replaceAll(IS_URL, '').replaceAll('\\', '/');
  const parts = (isFile ? plain.replace(/^file:\/*(?=\/|[A-Za-z]:|\0)/, '') : plain).split(RESOLVE);
  const lastAbsolute = parts.findLastIndex((part) => path.isAbsolute(part));
  const joined = parts.slice(Math.max(0, lastAbsolute)).join('/');
  if (/^[\w\0]{2,}:\/\/|\n/.test(joined) || (kind !== 'path' && !LOOKS_LIKE_PATH.test(joined))) return undefined;
  const withoutQuery = joined.replace(/(?<=\.\w+)[?#][^/]*$/, '');
  return { path: withoutQuery.replace(OPEN_PART, ANY_TEXT).replace(/\0+/g, ANY_TEXT), kind };
}

export function commandIn(text: string): Command {
  const command: Command = { files: [], modules: [], folders: [], scripts: [] };
  let [previous, runsScripts] = ['', false];
  for (const word of wordsIn(text)) {
    const pathPattern = pathPatternOf(word);
    // A path in a sentence must match as written, unless the path itself starts with a wildcard.
    const isExact = pathPattern?.kind === 'text' && !/^\0.*\.\w+$/.test(pathPattern.path);
    if (pathPattern && pathPattern.kind !== 'word')
      command.files.push(isExact ? { ...pathPattern, kind: 'exact' } : pathPattern);
    if (CHANGES_FOLDER.test(previous)) command.folders.push(pathPattern?.path ?? word);
    if (runsScripts) command.scripts.push(word);
    if (word.startsWith('-') && !CHANGES_FOLDER.test(word) && !PRELOADS.test(word)) continue;
    if (RUNS_SCRIPT.test(previous) || PRELOADS.test(previous)) command.modules.push(pathPattern?.path ?? word);
    runsScripts ||= RUNS_PACKAGE_SCRIPT.test(word);
    previous = PRELOADS.test(previous) ? 'node' : word;
  }
  return command;
}

/** Quoted text may be one path with spaces, or a command of its own. */
function wordsIn(text: string): string[] {
  return [...text.matchAll(WORD)].flatMap(([word, double, single]) => {
    const quoted = double ?? single;
    return quoted === undefined ? word : [quoted, ...(/\s/.test(quoted) ? wordsIn(quoted) : [])];
  });
}

export function hasWildcard(written: string): boolean {
  return /[\0*]/.test(written);
}

/** The source of a regular expression for a pattern. `any` is what ANY_TEXT matches. */
export function regExpSourceOf(written: string, any = '.*'): string {
  const wildcards: Record<string, string> = { '**/': '(?:.*/)?', '**': '.*', '*': '[^/]*', [ANY_TEXT]: any };
  return written
    .split(/(\*\*\/|\*\*|\*|\0)/)
    .map((part, index) => (index % 2 ? wildcards[part] : escapeRegExp(part)))
    .join('');
}
