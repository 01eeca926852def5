/** A module that has `parts` at hand, and loads the file `real` only when anything else is asked of it. */
export function standIn(parts: Record<string, unknown>, real: string): unknown {
  return new Proxy(parts, {
    get: (_, name: string) => (Object.hasOwn(parts, name) ? parts[name] : require(real)[name]),
    ownKeys: () => Object.keys(require(real)),
    getOwnPropertyDescriptor: () => ({ enumerable: true, configurable: true }),
  });
}
