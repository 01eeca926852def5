import fs from 'node:fs';
import { attempt } from '../../shared/attempt.js';
import { memoize } from '../../shared/memoize.js';

/** As it is before reads are watched. */
const { readFileSync } = fs;
const COMPUTED_IMPORT = /\b(import|require)\((?!\s*['"][^'"]*['"]\s*[,)])/;

const textOf = memoize((file) => {
  const text = attempt(() => readFileSync(file, 'utf8')) ?? '';
  return COMPUTED_IMPORT.test(text) ? text : undefined;
});

/** Whether a module worked out a name that it imports. The code graph follows only the names that are spelled out. */
export function isComputed(specifier: string, importer: string): boolean {
  const text = textOf(importer);
  return text !== undefined && !text.includes(`'${specifier}'`) && !text.includes(`"${specifier}"`);
}
