import { memoize } from '../../shared/memoize.js';
import { compareText } from '../../shared/text.js';
import { readScript, type Visit } from '../coverage/journal.js';
import { functionSpans } from '../functions/spans.js';
import { addCalls, type Called } from '../storage/calls.js';
import type { Locator } from './locate.js';
import { functionsThatRan, indexScript, type Origin, type ScriptIndex } from './script-index.js';

/** Some files that were loaded, and what ran of them, by their places in a ledger. */
export interface Coverage {
  loaded: Set<number>;
  called: Called;
}

/** Turns scripts into the repository's files and functions, and numbers those as it meets them. Each script is read once. */
export class Ledger {
  readonly files: string[] = [];
  readonly functions: string[][] = [];
  readonly sizes: number[] = [];
  /** The addresses of scripts that led to no file. */
  readonly unmapped = new Set<string>();

  constructor(
    private readonly scratchDir: string,
    private readonly locator: Locator,
  ) {}

  coverageOf(scripts: Visit['scripts']): Coverage {
    const coverage: Coverage = { loaded: new Set(), called: new Map() };
    for (const [key, stretches] of scripts) {
      const index = this.indexOf(key);
      const ran = functionsThatRan(index, stretches);
      for (const origin of index.origins) {
        const names = ran.get(origin);
        for (const { file, unseen } of this.filesOf(origin)) {
          coverage.loaded.add(file);
          if (!names && unseen.size === 0) continue;
          const places = this.functions[file]?.flatMap((name, at) => (names?.has(name) || unseen.has(name) ? at : []));
          addCalls(coverage.called, file, places ?? []);
        }
      }
    }
    return coverage;
  }

  private readonly indexOf = memoize((key): ScriptIndex => {
    const script = readScript(this.scratchDir, key);
    const index = script ? indexScript(script, this.locator) : { origins: [], marks: [] };
    if (script && index.origins.length === 0) this.unmapped.add(printable(script.url));
    return index;
  });

  /** A source may differ from its file, as after an earlier step of a build. A function that it lacks may have run. */
  private readonly filesOf = memoize(({ files, spans }: Origin) => {
    const seen = new Set(spans?.map(({ name }) => name));
    return files
      .map(this.placeOf)
      .map((file) => ({ file, unseen: new Set(this.functions[file]?.filter((name) => !seen.has(name))) }));
  });

  private readonly placeOf = memoize((file) => {
    const names = new Set(functionSpans(file, this.locator.read(file) ?? '')?.map(({ name }) => name));
    this.functions.push([...names].sort(compareText));
    this.sizes.push(names.size);
    return this.files.push(file) - 1;
  });
}

/** An address without its credentials and query, which can hold secrets. */
function printable(url: string): string {
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}${pathname}`;
}
