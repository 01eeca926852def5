export type Keys = readonly PropertyKey[];

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

export function definedOnly<T extends object>(object: T): Partial<T> {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as Partial<T>;
}

export function valueAt(tree: unknown, keys: Keys): unknown {
  return keys.reduce((node, key) => (node as Record<PropertyKey, unknown> | undefined)?.[key], tree);
}

/** Copies a tree of arrays and plain objects, with each other value replaced by what `replace` gives for it. */
export function mapLeaves(tree: unknown, replace: (leaf: unknown, keys: Keys) => unknown, keys: Keys = []): unknown {
  if (Array.isArray(tree)) return tree.map((item, index) => mapLeaves(item, replace, [...keys, index]));
  if (!isPlainObject(tree)) return replace(tree, keys);
  return Object.fromEntries(Object.entries(tree).map(([key, item]) => [key, mapLeaves(item, replace, [...keys, key])]));
}

/** A place in a tree as one would type it: `containers.db.ports[0]`, `triggers["src/**"]`. */
export function formatKeys(keys: Keys): string {
  const part = (key: PropertyKey): string =>
    typeof key === 'string' && /^[A-Za-z_$][\w$-]*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
  return keys.map(part).join('').replace(/^\./, '');
}

/** Undefined for text that is not JSON, and for `null`. */
export function parseJson<T = unknown>(text: string): T | undefined {
  try {
    return JSON.parse(text) ?? undefined;
  } catch {
    return undefined;
  }
}
