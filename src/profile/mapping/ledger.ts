import { memoize } from '../../shared/memoize.js';
import { isSource } from '../../shared/system/paths.js';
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

export interface ScriptSummary {
  url: string;
  size: number;
  /** The script is no file of the repository, and has no source map to say what it is made from. */
  isUnmapped: boolean;
}

/** Turns scripts into the repository's files and functions, and numbers those as it meets them. Each script is read once. */
export class Ledger {
  readonly files: string[] = [];
  readonly functions: string[][] = [];
  readonly sizes: number[] = [];

  constructor(
    private readonly scratchDir: string,
    readonly locator: Locator,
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

  /** The coverage of scripts that were only loaded. */
  loadOf(keys: readonly string[]): Coverage {
    const origins = keys.flatMap((key) => this.indexOf(key).origins);
    return { loaded: new Set(origins.flatMap(({ files }) => files.map(this.placeOf))), called: new Map() };
  }

  /** The coverage of files that were used as a whole, as by reading them. */
  whole(files: Iterable<string>): Coverage {
    const places = [...files].map(this.placeOf);
    const called = places.flatMap((file): [number, number[]][] =>
      this.sizes[file] ? [[file, [...(this.functions[file] ?? []).keys()]]] : [],
    );
    return { loaded: new Set(places), called: new Map(called) };
  }

  /** The coverage of some functions, by their names. */
  named(functions: ReadonlyMap<string, ReadonlySet<string>>): Coverage {
    const called: Called = new Map();
    for (const [name, names] of functions) {
      const file = this.placeOf(name);
      const places = (this.functions[file] ?? []).flatMap((each, at) => (names.has(each) ? at : []));
      if (places.length > 0) called.set(file, places);
    }
    return { loaded: new Set([...functions.keys()].map(this.placeOf)), called };
  }

  namesIn({ called }: Coverage): Map<string, Set<string>> {
    const namesOf = (file: number, places: number[]): string[] =>
      places.flatMap((at) => this.functions[file]?.[at] ?? []);
    return new Map([...called].map(([file, places]) => [this.files[file] ?? '', new Set(namesOf(file, places))]));
  }

  filesIn({ loaded }: Coverage): string[] {
    return [...loaded].flatMap((file) => this.files[file] ?? []);
  }

  /** Undefined for a script that was lost before it could be saved. */
  summaryOf(key: string): ScriptSummary | undefined {
    return this.indexOf(key).summary;
  }

  readonly spansOf = memoize((file) =>
    isSource(file) ? (functionSpans(file, this.locator.read(file) ?? '') ?? []) : [],
  );

  private readonly indexOf = memoize((key): ScriptIndex & { summary?: ScriptSummary } => {
    const script = readScript(this.scratchDir, key);
    if (!script) return { origins: [], marks: [] };
    const index = indexScript(script, this.locator);
    const isUnmapped = index.origins.length === 0 && !index.hasMap && !script.isInline;
    return { ...index, summary: { url: script.url, size: script.source.length, isUnmapped } };
  });

  /** A source may differ from its file, as after an earlier step of a build. A function that it lacks may have run. */
  private readonly filesOf = memoize(({ files, spans }: Origin) => {
    const seen = new Set(spans?.map(({ name }) => name));
    return files
      .map(this.placeOf)
      .map((file) => ({ file, unseen: new Set(this.functions[file]?.filter((name) => !seen.has(name))) }));
  });

  private readonly placeOf = memoize((file) => {
    const names = new Set(this.spansOf(file).map(({ name }) => name));
    this.functions.push([...names].sort(compareText));
    this.sizes.push(names.size);
    return this.files.push(file) - 1;
  });
}

export function join(parts: Iterable<Coverage>): Coverage {
  const all: Coverage = { loaded: new Set(), called: new Map() };
  for (const { loaded, called } of parts) {
    for (const file of loaded) all.loaded.add(file);
    for (const [file, places] of called) addCalls(all.called, file, places);
  }
  return all;
}
