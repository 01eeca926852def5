import * as z from 'zod';
import { normalizePattern } from './system/paths.js';

/** A path or a glob in a config. `./a` and `a\b` mean what `a` and `a/b` do. */
export const pathSchema = z
  .string()
  .min(1)
  .overwrite((pattern) => normalizePattern(pattern) || '.');

/** A function in a TypeScript or JavaScript config. The JSON schema leaves these out. */
export function functionSchema<Fn>(): z.ZodCustom<Fn, Fn> {
  return z.custom<Fn>((value) => typeof value === 'function', 'must be a function');
}
