import { PwlabsError } from '../shared/errors.js';
import { displayPath } from '../shared/system/paths.js';
import { isPlainObject } from '../shared/values.js';

/** For a JSON or YAML config, and for an env file. */
export const MAX_MEGABYTES = 1;
export const MAX_DEPTH = 32;

export function tooDeep(file: string): PwlabsError {
  return new PwlabsError(`${displayPath(file)} is nested over ${MAX_DEPTH} levels deep, or contains itself.`, {
    cure: 'Flatten it.',
  });
}

/** Refuses a config that later walks could not finish. Instances are not walked, here or later. */
export function checkDepth(file: string, value: unknown, depth = 0): void {
  if (!Array.isArray(value) && !isPlainObject(value)) return;
  if (depth > MAX_DEPTH) throw tooDeep(file);
  for (const child of Object.values(value)) checkDepth(file, child, depth + 1);
}
