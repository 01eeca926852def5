import { compareText } from '../shared/text.js';
import type { Choice } from './select.js';
import { sourcesOf } from './sources.js';
import { type Suite, specsOf } from './suite.js';
import { testGroups } from './test-groups.js';

/** Selects every spec that the command's filters let through. It needs no diff, and no git repository. */
export function selectAll(suite: Suite): Choice {
  const sources = sourcesOf(suite, [], new Map(), { files: [], links: [] });
  const { nameOf } = sources;
  const { isOrdered, declaredIn } = testGroups(sources);
  const specs = [...specsOf(suite)]
    .map((file) => ({
      file,
      name: nameOf(file),
      why: ['--all', nameOf(file)],
      tests: undefined,
      distance: 0,
      edited: [],
    }))
    .sort((a, b) => compareText(a.name, b.name));
  return {
    selection: {
      version: 1,
      base: null,
      mergeBase: null,
      changed: [],
      skipped: [],
      untraced: [],
      affected: specs.length,
      selected: specs.map(({ name, why }) => ({ file: name, why })),
    },
    specs,
    warnings: [],
    isOrdered,
    declaredIn,
  };
}
