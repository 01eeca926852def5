// Reads a Compose file leniently. Refusing a wrong one is left to Compose, when the stack starts.

import { attempt } from '../../shared/attempt.js';
import { contentOf } from '../../shared/system/files.js';
import { isPlainObject, mapLeaves } from '../../shared/values.js';

export type Variables = Record<string, string | undefined>;

/** `$$`, `$NAME`, or `${NAME}` with an operator and a text that has no further `${`. */
const INNERMOST_VARIABLE = /\$(?:\$|(\w+)|\{(\w+)(?:(:?)([-+?])((?:(?!\$\{)[^}])*))?\})/g;
const MAX_NESTING = 10;

/** The file's content with its variables filled in; undefined where it is missing or is not YAML. */
export function readComposeFile(file: string, variables: Variables): unknown {
  const yaml: typeof import('yaml') = require('yaml');
  const document = yaml.parseDocument(contentOf(file) ?? '', { merge: true, logLevel: 'silent' });
  const fillIn = (leaf: unknown): unknown => (typeof leaf === 'string' ? interpolate(leaf, variables) : leaf);
  return attempt(() => mapLeaves(document.toJS({ maxAliasCount: -1 }), fillIn));
}

/** A default may hold variables, and so may a value from an env file. */
function interpolate(text: string, variables: Variables): string {
  let filled = text;
  for (let pass = 0; pass < MAX_NESTING && filled.includes('$'); pass++) {
    filled = filled.replace(INNERMOST_VARIABLE, (whole, bare, braced, colon, operator, other) => {
      if (whole === '$$') return whole;
      const value = variables[bare ?? braced];
      const isSet = colon ? Boolean(value) : value !== undefined;
      if (operator === '+') return isSet ? other : '';
      return operator === '-' && !isSet ? other : (value ?? '');
    });
  }
  return filled.replaceAll('$$', '$');
}

export function fieldOf(value: unknown, key: string): unknown {
  return isPlainObject(value) ? value[key] : undefined;
}

export function entriesOf(value: unknown): [string, unknown][] {
  return isPlainObject(value) ? Object.entries(value) : [];
}

/** A text, or the texts in a list. */
export function textsOf(value: unknown): string[] {
  return [value].flat().filter((item): item is string => typeof item === 'string' && item !== '');
}
