import { type Keys, mapLeaves } from '../shared/values.js';

const REFERENCE = /\$\$\{|\$\{([A-Za-z_]\w*)(?::-([^}]*))?\}/g;

export interface Interpolated {
  value: unknown;
  /** The strings that read the environment, each with its text as it was written. */
  filled: { keys: Keys; source: string }[];
  /** The variables that have no value and no default. Their strings are left out of `value`. */
  unset: { keys: Keys; name: string }[];
}

/** Fills in `${VAR}` and `${VAR:-default}` in every string; `$${` is a literal `${`. */
export function interpolate(tree: unknown, env: NodeJS.ProcessEnv): Interpolated {
  const filled: Interpolated['filled'] = [];
  const unset: Interpolated['unset'] = [];
  const value = mapLeaves(tree, (source, keys) => {
    if (typeof source !== 'string') return source;
    const unsetBefore = unset.length;
    const text = source.replace(REFERENCE, (_, name: string | undefined, fallback: string | undefined) => {
      if (name === undefined) return '${';
      filled.push({ keys, source });
      const found = fallback === undefined ? env[name] : env[name] || fallback;
      if (found === undefined) unset.push({ keys, name });
      return found ?? '';
    });
    return unset.length > unsetBefore ? undefined : text;
  });
  return { value, filled, unset };
}
