// The notation for a string as far as the code shows it: `path.join(DATA, name)` is IS_PATH, a reference to `DATA`, `/`
// and ANY_TEXT. ANY_TEXT is a part that is known only at run time. The marks are characters that no path has.

import { ANY_TEXT } from '../../playwright/layout/narrow-config.js';

/** Marks a string that is surely a path, since the code joins or reads it. */
export const IS_PATH = '\u0001';
/** Marks a string that is given where a URL is expected. */
export const IS_URL = '\u0002';
/** Separates the arguments of `path.resolve`, where an absolute argument discards the earlier ones. */
export const RESOLVE = '\u0003';
/** Encloses the name of a constant, which may be declared in another file. */
const NAME = '\u0004';

const MAX_VALUES = 32;
const MAX_TEXT_LENGTH = 4096;

export function reference(names: readonly string[]): string {
  return NAME + names.join('.') + NAME;
}

/** Whether a text is one reference and nothing else. */
export function isReference(text: string): boolean {
  return text.startsWith(NAME) && text.indexOf(NAME, 1) === text.length - 1;
}

/** Every way to join one value of each part. */
export function combine(parts: readonly (readonly string[])[], separator = ''): string[] {
  let texts = [''];
  for (const [index, part] of parts.entries()) {
    const values = texts.length * part.length > MAX_VALUES ? [ANY_TEXT] : part;
    texts = texts.flatMap((text) => values.map((value) => (index > 0 ? text + separator : text) + value));
  }
  return [...new Set(texts.map((text) => (text.length > MAX_TEXT_LENGTH ? ANY_TEXT : text)))];
}

/** What a text may be once its references are filled in. */
export function fillIn(text: string, valuesOf: (names: string[]) => readonly string[]): string[] {
  if (!text.includes(NAME)) return [text];
  return combine(text.split(NAME).map((part, index) => (index % 2 ? valuesOf(part.split('.')) : [part])));
}

/** Whether a text could name a file, or hold a command that does. */
export function mayBePath(text: string): boolean {
  return (
    /^[\w-]+$|[/\\]|\.\w|\b(?:node|tsx|npm|pnpm|yarn|bun) /.test(text) || text.includes(IS_PATH) || text.includes(NAME)
  );
}
