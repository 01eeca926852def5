import { AnyMap, decodedMappings, type TraceMap } from '@jridgewell/trace-mapping';
import type { Script, Stretches } from '../coverage/journal.js';
import { type FunctionSpan, functionSpans } from '../lookup/syntax.js';
import { type Locator, normalizeText } from './locate.js';

/** One source of a script. It is several files where the repository has copies that cannot be told apart. */
interface Origin {
  files: string[];
  /** Its functions cannot be told from its top level, so it counts as run wherever it loads. */
  isOpaque: boolean;
}

/** Which files a script was made from, and where in it the code of their functions lies. */
export interface ScriptIndex {
  origins: Origin[];
  /** Ascending. `next` is the place of the next mark that has another origin. */
  marks: { offset: number; origin: Origin; next: number }[];
}

interface Source {
  address: string;
  origin: Origin;
  spans: FunctionSpan[] | undefined;
  lineStarts: number[];
  /** The functions that the map points into, and whether it ever does so by column. */
  marked: Set<FunctionSpan>;
  hasColumns: boolean;
}

export function indexScript(script: Script, locator: Locator): ScriptIndex {
  const map = parseMap(script);
  const mapped = map && indexMapped(script.source, map, locator);
  const { origins, marks } = mapped?.origins.length ? mapped : indexDirect(script, locator);
  for (let at = marks.length - 1; at >= 0; at--) {
    const [mark, after] = [marks[at], marks[at + 1]];
    if (mark) mark.next = after?.origin === mark.origin ? after.next : at + 1;
  }
  return { origins, marks };
}

/** The files of which a function ran. */
export function filesThatRan({ origins, marks }: ScriptIndex, stretches: Stretches): string[] {
  if (stretches === 'whole') return origins.flatMap(({ files }) => files);
  const ran = new Set(origins.filter(({ isOpaque }) => isOpaque));
  for (let at = 0; at < stretches.length; at += 2) {
    const [start = 0, end = 0] = [stretches[at], stretches[at + 1]];
    let mark = marks[firstWhere(marks, ({ offset }) => offset >= start)];
    for (; mark && mark.offset < end; mark = marks[mark.next]) ran.add(mark.origin);
  }
  return [...ran].flatMap(({ files }) => files);
}

/** A script that is served as it is in the repository, or that stands inside a page which is. */
function indexDirect({ url, source, isNamed }: Script, locator: Locator): ScriptIndex {
  const served = normalizeText(source).trim();
  const overlaps = (text: string): boolean => text.includes(served) || (!!text.trim() && served.includes(text.trim()));
  const address = url.replace(/#.*/, '').replace(/\/(\?.*)?$/, '/index.html');
  const files = locator.byContent(address, overlaps);
  if (!files[0]) {
    const named = isNamed ? locator.byPath(address) : [];
    return { origins: named.length > 0 ? [{ files: named, isOpaque: true }] : [], marks: [] };
  }
  const spans = functionSpans(files[0], source);
  const origin = { files, isOpaque: !spans };
  return { origins: [origin], marks: (spans ?? []).map(({ start }) => ({ offset: start, origin, next: 0 })) };
}

/**
 * A bundle wraps top-level code in functions, and a minifier moves functions into one another, so the script's own
 * functions say little. What counts is whether code that ran came from inside a function of the source.
 */
function indexMapped(generated: string, map: TraceMap, locator: Locator): ScriptIndex {
  const sources = map.resolvedSources.map((address, at) => readSource(address, map.sourcesContent?.[at], locator));
  const lineStarts = lineStartsOf(generated);
  const marks: ScriptIndex['marks'] = [];
  decodedMappings(map).forEach((segments, line) => {
    for (const [column, from = -1, sourceLine = 0, sourceColumn = 0] of segments) {
      const source = sources[from];
      if (!source?.spans) continue;
      const position = (source.lineStarts[sourceLine] ?? Number.POSITIVE_INFINITY) + sourceColumn;
      const span = source.spans[firstWhere(source.spans, ({ end }) => end > position)];
      if (!span || position < span.inside) continue;
      source.marked.add(span);
      source.hasColumns ||= sourceColumn > 0;
      marks.push({ offset: (lineStarts[line] ?? generated.length) + column, origin: source.origin, next: 0 });
    }
  });
  return {
    origins: sources.flatMap((source) => (source ? Object.assign(source.origin, { isOpaque: isOpaque(source) }) : [])),
    marks,
  };
}

/**
 * A function that the map never points into was as a rule dropped as unused. But a map of lines alone misses one
 * that shares its line, and webpack 5's loses one that the minifier has moved.
 */
function isOpaque({ address, spans, marked, hasColumns }: Source): boolean {
  return !spans || (marked.size < spans.length && (!hasColumns || address.startsWith('webpack')));
}

function readSource(address: string, content: string | null | undefined, locator: Locator): Source | undefined {
  const embedded = typeof content === 'string' ? normalizeText(content) : undefined;
  const same = embedded ? locator.byContent(address, (text) => text === embedded) : [];
  const files = same.length > 0 ? same : locator.byPath(address);
  if (!files[0]) return undefined;
  const text = embedded ?? locator.read(files[0]) ?? '';
  const [spans, lineStarts] = [functionSpans(files[0], text), lineStartsOf(text)];
  return { address, origin: { files, isOpaque: true }, spans, lineStarts, marked: new Set(), hasColumns: false };
}

function parseMap({ map }: Script): TraceMap | undefined {
  try {
    const parsed = map && new AnyMap(map.text.replace(/^\)\]\}'.*\n/, ''), map.url);
    if (parsed) decodedMappings(parsed);
    return parsed;
  } catch {
    // A server that has no such map often answers with its index page.
    return undefined;
  }
}

function lineStartsOf(text: string): number[] {
  const starts = [0];
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) starts.push(at + 1);
  return starts;
}

/** The place of the first item that passes, in a list where all that pass come last. */
function firstWhere<T>(items: readonly T[], passes: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle] as T)) high = middle;
    else low = middle + 1;
  }
  return low;
}
