// Test records and attempts, for the logic that needs no run of Playwright.
import { keyOf } from '../../src/contract/tests.js';

/** `title` may be a path of titles. */
export function recordOf(title: string | string[], { repeats = 1, ...more } = {}) {
  const name = { file: '/app/a.spec.ts', project: '', titlePath: [title].flat(), ...more };
  const key = keyOf(name);
  const ids = Array.from({ length: repeats }, (_, repeat) => `${key}-${repeat}`);
  const listed = { tags: [], blocks: [], mayOverlap: true };
  return { key, ids, rawTitlePath: name.titlePath, spec: name.file, declaredIn: name.file, ...listed, ...name };
}

export function attemptOf(test, outcome: string, { repeat = 0, ...more } = {}) {
  const error = outcome === 'failed' ? { line: 'Error: no', text: 'Error: no', at: 'a.spec.ts:1' } : undefined;
  return { key: test.key, id: test.ids[repeat], repeat, outcome, ms: 10, error, annotations: [], ...more };
}
