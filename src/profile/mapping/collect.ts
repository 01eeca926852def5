import type { RunInfo } from '../../contract/run.js';
import { readScript, readVisits } from '../coverage/journal.js';
import { decodeSet, encodeSet } from '../storage/file-set.js';
import { Locator } from './locate.js';
import { filesThatRan, indexScript, type ScriptIndex } from './script-index.js';

export interface Collected {
  /** In the order that they were met. */
  files: string[];
  /** By test id: sets of indexes into `files`. */
  tests: Map<string, { loaded: string; ran: string }>;
  /** The addresses of scripts that led to no file. */
  unmapped: string[];
}

/** Turns the scripts that the workers saw into the repository's files. Each script is read once, for all tests. */
export async function collectCoverage(
  { dir, scratchDir }: Pick<RunInfo, 'dir' | 'scratchDir'>,
  repositoryFiles: readonly string[],
): Promise<Collected> {
  const locator = new Locator(dir, repositoryFiles);
  const indexes = new Map<string, ScriptIndex>();
  const places = new Map<string, number>();
  const unmapped = new Set<string>();
  const tests: Collected['tests'] = new Map();

  function indexOf(key: string): ScriptIndex {
    const known = indexes.get(key);
    if (known) return known;
    const script = readScript(scratchDir, key);
    const index = script ? indexScript(script, locator) : { origins: [], marks: [] };
    if (script && index.origins.length === 0) unmapped.add(printable(script.url));
    indexes.set(key, index);
    return index;
  }

  function extend(set: string | undefined, files: readonly string[]): string {
    for (const file of files) if (!places.has(file)) places.set(file, places.size);
    const all = new Set([...decodeSet(set ?? ''), ...files.map((file) => places.get(file) ?? 0)]);
    return encodeSet([...all].sort((a, b) => a - b));
  }

  for await (const { testId, scripts } of readVisits(scratchDir)) {
    const loaded = scripts.flatMap(([key]) => filesThatRan(indexOf(key), 'whole'));
    const ran = scripts.flatMap(([key, stretches]) => filesThatRan(indexOf(key), stretches));
    const earlier = tests.get(testId);
    tests.set(testId, { loaded: extend(earlier?.loaded, loaded), ran: extend(earlier?.ran, ran) });
  }
  return { files: [...places.keys()], tests, unmapped: [...unmapped].sort() };
}

/** An address without its credentials and query, which can hold secrets. */
function printable(url: string): string {
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}${pathname}`;
}
