// Finds paths in files that are not source code. A HAR file with `"_file": "body.json"` refers to `body.json`.

import path from 'node:path';
import { ANY_TEXT } from '../../playwright/layout/narrow-config.js';
import { contentOf } from '../../shared/system/files.js';
import { isSource } from '../../shared/system/paths.js';
import { IS_PATH, IS_URL } from './text.js';

const SHELL_VALUE = /\$(\{[^}]*\}|\([^)]*\)|\w+)/g;
/** A relative path with a folder in it. Data has many other strings, so nothing looser counts as a path. */
const RELATIVE_PATH = /(?<=["'=])(?:\.\.?\/[\w./-]+|[\w.-]+\/[\w./-]+\.\w+)(?=["']|$)/gm;
/** The paths in these files are for build tools, and no test reads them. */
const FOR_TOOLS = /^(package(-lock)?|npm-shrinkwrap|[jt]sconfig.*)\.json$/;

const PATH_FINDERS: [name: RegExp, find: (text: string) => string[]][] = [
  [/\.har$/, (text) => groupsOf(text, /"_file"\s*:\s*"([^"]+)"/g).map((file) => IS_PATH + file)],
  [/\.html$/, (text) => groupsOf(text, /\b(?:src|href)\s*=\s*["']?\/?([^"'\s>]+)/g).map((url) => IS_URL + url)],
  [/\.sh$/, (text) => [`${text.replace(/^\s*#.*/gm, '').replace(SHELL_VALUE, ANY_TEXT)}\n`]],
  [/\.json$|^\.env/, (text) => (text.match(RELATIVE_PATH) ?? []).map((file) => IS_URL + file)],
];

/** Whether a file can refer to other files, so that a change to one of those affects this file's users. */
export function mayReferToFiles(file: string): boolean {
  return isSource(file) || finderFor(file) !== undefined;
}

/** The paths and commands in a file, in the notation of `text.ts`. */
export function pathsInDataFile(file: string): string[] {
  return finderFor(file)?.(contentOf(file) ?? '') ?? [];
}

function finderFor(file: string): ((text: string) => string[]) | undefined {
  const name = path.basename(file);
  return FOR_TOOLS.test(name) ? undefined : PATH_FINDERS.find(([pattern]) => pattern.test(name))?.[1];
}

function groupsOf(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].map(([, group = '']) => group);
}
