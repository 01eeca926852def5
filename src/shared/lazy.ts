type Method = (...args: unknown[]) => unknown;

/**
 * A stand-in for an object that takes time to open, such as a page, and is opened by the first call on it.
 * Until then each call is queued, and gives a stand-in for its result that can be chained or awaited.
 * From then on every stand-in acts as the real thing.
 */
export function lazy<T extends object>(open: () => Promise<T>): T {
  const queued: (() => unknown)[] = [];
  let opened: T | undefined;
  let opening: Promise<void> | undefined;

  function enqueue(call: () => unknown): unknown {
    let result: unknown;
    queued.push(() => {
      try {
        result = call();
      } catch (error) {
        result = Promise.reject(error);
      }
      // The caller hears of a failure by awaiting the stand-in, which may be a moment later.
      if (result instanceof Promise) result.catch(() => {});
    });
    opening ??= open().then((target) => {
      opened = target;
      for (const replay of queued) replay();
    });
    opening.catch(() => {});
    return standIn({}, () => result, opening);
  }

  function standIn(shape: object, real: () => unknown, ready?: Promise<void>): unknown {
    return new Proxy(shape, {
      get(_, key) {
        if (opened && !(real() instanceof Promise)) return memberOf(real(), key);
        if (key === 'then' || key === 'catch' || key === 'finally') return ready && memberOf(ready.then(real), key);
        if (opened) return memberOf(real(), key);
        if (typeof key === 'symbol') return undefined;
        return standIn(
          () => {},
          () => memberOf(real(), key),
        );
      },
      apply(_, __, args) {
        const call = (): unknown => (real() as Method)(...args);
        return opened ? call() : enqueue(call);
      },
      getPrototypeOf: () => Object.getPrototypeOf(opened ? real() : shape),
    });
  }

  return standIn({}, () => opened) as T;
}

function memberOf(target: unknown, key: PropertyKey): unknown {
  const member = (target as Record<PropertyKey, unknown>)[key];
  return typeof member === 'function' && key !== 'constructor' ? member.bind(target) : member;
}
