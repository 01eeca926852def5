import { existsSync } from 'node:fs';
import { PwlabsError } from '../shared/errors.js';
import { displayPath } from '../shared/system/paths.js';
import { readText } from '../shared/system/read-text.js';
import { MAX_MEGABYTES } from './limits.js';

const BLANK = /[^\S\n]*(?:#.*)?(?:\n|$)/y;
const NAME = /[^\S\n]*(?:export[^\S\n]+)?([A-Za-z_][\w.-]*)[^\S\n]*=[^\S\n]*/y;
const VALUE = /"((?:\\[\s\S]|[^"\\])*)"|'([^']*)'|`([^`]*)`|(?!["'`])((?:[^#\n]|(?<=\S)#)*)/y;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', '"': '"' };

/** Adds the files' variables to the environment, under those that it has. Tells whether it added any. */
export function applyEnvFiles(files: readonly string[]): boolean {
  // A listed file may be missing: `.env.local` is on a laptop and not in CI.
  const variables = new Map(
    files.filter(existsSync).flatMap((file) => [...parseEnv(readText(file, MAX_MEGABYTES), file)]),
  );
  const added = [...variables].filter(([name]) => process.env[name] === undefined);
  for (const [name, value] of added) process.env[name] = value;
  return added.length > 0;
}

/** The dotenv format. Its usual parsers pass over a bad line and a repeated name in silence; this names the line. */
export function parseEnv(text: string, file: string): Map<string, string> {
  const variables = new Map<string, string>();
  let offset = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    if (match) offset = pattern.lastIndex;
    return match;
  };

  while (offset < text.length) {
    if (take(BLANK)) continue;
    const start = offset;
    const fail = (what: string, cure: string): PwlabsError =>
      new PwlabsError(`${displayPath(file)}:${text.slice(0, start).split('\n').length} ${what}.`, { cure });
    const name = take(NAME)?.[1];
    if (!name) throw fail('is not NAME=value', 'Mend that line, or start it with # to make it a comment.');
    const value = take(VALUE);
    if (!value || !take(BLANK)) throw fail(`has unbalanced quotes in ${name}`, 'Put quotes around the whole value.');
    if (variables.has(name)) throw fail(`sets ${name} a second time`, 'Keep one of the two lines.');
    const [, double, single, backtick, bare = ''] = value;
    const unescaped = double?.replace(/\\([\s\S])/g, (sequence, letter) => ESCAPES[letter] ?? sequence);
    variables.set(name, unescaped ?? single ?? backtick ?? bare.trim());
  }
  return variables;
}
