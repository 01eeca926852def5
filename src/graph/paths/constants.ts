// Fills constants into a string, through any imports. With `export const DATA = 'data'` in another file,
// `${DATA}/a.json` gives `data/a.json`.

import { ANY_TEXT } from '../../playwright/layout/narrow-config.js';
import type { Sources } from '../link/graph.js';
import { declarationOf } from '../link/names.js';
import { constantAt } from './evaluate.js';
import { fillIn } from './text.js';

const MAX_HOPS = 10;

export function withConstants(sources: Sources, text: string, file: string, hops = 0): string[] {
  return fillIn(text, (names) => {
    const found = hops < MAX_HOPS ? findConstant(sources, names, file) : undefined;
    return found?.texts.flatMap((each) => withConstants(sources, each, found.file, hops + 1)) ?? [ANY_TEXT];
  });
}

function findConstant(sources: Sources, names: string[], file: string): { texts: string[]; file: string } | undefined {
  const own = constantAt(sources.moduleOf(file).constants, names);
  if (own) return { texts: own, file };
  const [key = '', ...path] = names;
  const origin = declarationOf(sources, { file, key, path });
  const texts = origin && constantAt(sources.moduleOf(origin.file).constants, [origin.key, ...origin.path]);
  return texts && { texts, file: origin.file };
}
