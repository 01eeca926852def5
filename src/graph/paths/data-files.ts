// The files that are not source code, and yet lead to other files.

import path from 'node:path';
import { ANY_TEXT } from '../../playwright/layout/narrow-config.js';
import { contentOf } from '../../shared/system/files.js';
import { isSource } from '../../shared/system/paths.js';
import { IS_PATH, IS_URL } from './text.js';

const SHELL_VALUE = /\$(\{[^}]*\}|\([^)]*\)|\w+)/g;
/** A relative path with a folder in it. Data is full of other strings, so no more than this is taken for one. */
const RELATIVE_PATH = /(?<=["'=])(?:\.\.?\/[\w./-]+|[\w.-]+\/[\w./-]+\.\w+)(?=["']|$)/gm;
/** What these name is for the tools that read them. */
const FOR_TOOLS = /^(package(-lock)?|npm-shrinkwrap|[jt]sconfig.*)\.json$/;

const PATH_FINDERS: [name: RegExp, find: (text: string) => string[]][] = [
  [/\.har$/, (text) => groupsOf(text, /"_file"\s*:\s*"([^"]+)"/g).map((file) => IS_PATH + file)],
  [/\.html$/, (text) => groupsOf(text, /\b(?:src|href)\s*=\s*["']?\/?([^"'\s>]+)/g).map((url) => IS_URL + url)],
  [/\.sh$/, (text) => [`${text.replace(/^\s*#.*/gm, '').replace(SHELL_VALUE, ANY_TEXT)}\n`]],
  [/\.json$|^\.env/, (text) => (text.match(RELATIVE_PATH) ?? []).map((file) => IS_URL + file)],
];

/** Whether a change to another file can reach those who use this one. */
export function mayReferToFiles(file: string): boolean {
  return isSource(file) || finderFor(file) !== undefined;
}

/** The paths and commands in a file, as a string of code would hold them. */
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
