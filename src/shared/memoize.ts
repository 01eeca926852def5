/** Remembers what `compute` gave for each key. */
export function memoize<Value, Key = string>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined && !known.has(key)) {
      value = compute(key);
      known.set(key, value);
    }
    return value as Value;
  };
}

/** Computes a value when it is first asked for. */
export function lazily<Value>(compute: () => Value): () => Value {
  const once = memoize<Value, void>(compute);
  return () => once();
}
