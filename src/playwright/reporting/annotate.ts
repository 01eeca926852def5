import type { TestCase } from '@playwright/test/reporter';

const TYPES = { quarantine: 'quarantine', why: 'burn-in selection', verdict: 'burn-in verdict' } as const;

const added = new WeakSet<object>();

/**
 * Gives a test and its results an annotation, in place of any that an earlier call gave of that kind. A worker replaces
 * them when the test ends, and the blob reporter writes them then, so a leading reporter calls this in `onTestEnd`.
 */
export function annotate(test: TestCase, kind: keyof typeof TYPES, description: string): void {
  const annotation = { type: TYPES[kind], description };
  added.add(annotation);
  for (const holder of [test, ...test.results]) {
    const others = holder.annotations.filter((other) => !(added.has(other) && other.type === annotation.type));
    holder.annotations = [...others, annotation];
  }
}
