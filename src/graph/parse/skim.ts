// Reads a file's imports and strings without parsing it, which is many times faster. `import { a } from './a'; a('b')`
// gives the specifier `./a` and the string `b`.

import { mayReadPaths } from '../paths/calls.js';
import { splitStrings } from './strings.js';

const PLAIN_IMPORT = /\b(?:from|import)\s*(['"])([^'"\\\s()+]+)\1|\b(?:require|import)\((['"])([^'"\\\s()]+)\3\)/g;
const TYPE_IMPORT = /^(?:import|export) type (?:\{[\w\s,]*\}|\w+|\* as \w+) from ['"].*?['"]/gm;
const OTHER_IMPORT = /\brequire\b|\bimport\s*[(.']|\bfrom\s*'/;
const BUILDS_PATH =
  /__dirname|__filename|\bcwd\b|(?:[pP]ath|posix)\w*\.(?:join|resolve|normalize|dirname)|(?<!\.)\bjoin\(/;
const PATH_MODULE = /^(node:)?(path|url)\b|^(pathe|upath)$/;

export interface Skimmed {
  /** May include specifiers in comments and types. */
  specifiers: string[];
  /** Undefined where the code builds or reads paths, so that its strings alone do not show what it names. */
  strings: string[] | undefined;
}

/** The specifiers that are plain strings, with any in comments and types. */
export function plainSpecifiersIn(source: string): string[] {
  return [...source.replace(TYPE_IMPORT, '').matchAll(PLAIN_IMPORT)].map((match) => match[2] ?? match[4] ?? '');
}

/** Undefined where an import could be missed. */
export function skim(source: string): Skimmed | undefined {
  const specifiers: string[] = [];
  const rest = source.replace(TYPE_IMPORT, '').replace(PLAIN_IMPORT, (_match, _quote, stated, _callQuote, called) => {
    specifiers.push(stated ?? called);
    return ';';
  });
  const split = splitStrings(rest);
  if (!split || OTHER_IMPORT.test(split.code)) return undefined;
  const buildsPaths =
    BUILDS_PATH.test(split.code) ||
    mayReadPaths(split.code) ||
    specifiers.some((specifier) => PATH_MODULE.test(specifier));
  return { specifiers, strings: buildsPaths ? undefined : split.strings };
}
