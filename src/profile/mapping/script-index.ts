import { AnyMap, decodedMappings, type TraceMap } from '@jridgewell/trace-mapping';
import { firstWhere } from '../../shared/first-where.js';
import { isSource } from '../../shared/system/paths.js';
import type { Script, Stretches } from '../coverage/journal.js';
import { wordOf } from '../functions/names.js';
import { type FunctionSpan, functionSpans } from '../functions/spans.js';
import { type Locator, normalizeText } from './locate.js';

const LONG_LINE = 200;
/** A map that is shifted cuts about every second word in two, and a sound one next to none. */
const MISFITS = { least: 5, share: 0.15 };

/** One source of a script. It is several files where the repository has copies that cannot be told apart. */
export interface Origin {
  files: string[];
  /** Undefined where its functions cannot be told from its top level, so that it counts as run wherever it loads. */
  spans: FunctionSpan[] | undefined;
  /** The functions that may run without a trace, and so count as run wherever it loads. */
  hidden: FunctionSpan[];
}

/** Which files a script was made from, and where in it the code of their functions lies. */
export interface ScriptIndex {
  origins: Origin[];
  /** The script has a source map. With no origins it is then a package's. */
  hasMap?: boolean;
  /** Ascending. `next` is the place of the next mark of another function. */
  marks: { offset: number; origin: Origin; span: FunctionSpan; next: number }[];
}

interface Source {
  address: string;
  text: string;
  origin: Origin;
  lineStarts: number[];
  /** The functions that the map points into, and whether it ever does so by column. */
  marked: Set<FunctionSpan>;
  hasColumns: boolean;
  /** For each place in a function that the map points to, whether it fits the script. */
  fits: boolean[];
}

export function indexScript(script: Script, locator: Locator): ScriptIndex {
  const map = parseMap(script);
  const mapped = map && indexMapped(script, map, locator);
  const { origins, marks } = mapped?.origins.length ? mapped : indexDirect(script, locator);
  for (let at = marks.length - 1; at >= 0; at--) {
    const [mark, after] = [marks[at], marks[at + 1]];
    if (mark) mark.next = after?.span === mark.span ? after.next : at + 1;
  }
  return { origins, marks, hasMap: map !== undefined };
}

/** The sources of which a function ran, with the names of those functions, and of the ones that made them. */
export function functionsThatRan({ origins, marks }: ScriptIndex, stretches: Stretches): Map<Origin, Set<string>> {
  const ran = new Map<Origin, Set<string>>();
  const add = (origin: Origin, spans: readonly FunctionSpan[]): void => {
    const names = ran.get(origin) ?? new Set();
    for (const inner of spans)
      for (let span: FunctionSpan | undefined = inner; span; span = span.outer) names.add(span.name);
    ran.set(origin, names);
  };
  for (const origin of origins) {
    if (stretches === 'whole' || !origin.spans) add(origin, origin.spans ?? []);
    else if (origin.hidden.length > 0) add(origin, origin.hidden);
  }
  for (let at = 0; stretches !== 'whole' && at < stretches.length; at += 2) {
    const [start = 0, end = 0] = [stretches[at], stretches[at + 1]];
    let mark = marks[firstWhere(marks, ({ offset }) => offset >= start)];
    for (; mark && mark.offset < end; mark = marks[mark.next]) add(mark.origin, [mark.span]);
  }
  return ran;
}

/** A script that is served as it is in the repository, or that stands inside a page which is. */
function indexDirect({ url, source, isNamed, isInline }: Script, locator: Locator): ScriptIndex {
  const served = normalizeText(source).trim();
  const overlaps = (text: string): boolean => text.includes(served) || (!!text.trim() && served.includes(text.trim()));
  const address = url.replace(/#.*/, '').replace(/\/(\?.*)?$/, '/index.html');
  const files = locator.byContent(address, overlaps);
  if (!files[0]) {
    // A development server turns style sheets, data and images into scripts, under their own names.
    const isWrapped = !isInline && !isSource(new URL(url).pathname);
    const named = isNamed || isWrapped ? locator.byPath(address) : [];
    return { origins: named.length > 0 ? [{ files: named, spans: undefined, hidden: [] }] : [], marks: [] };
  }
  const origin = { files, spans: functionSpans(files[0], source), hidden: [] };
  const marks = (origin.spans ?? []).map((span) => ({ offset: span.inside, origin, span, next: 0 }));
  return { origins: [origin], marks };
}

/**
 * A bundle wraps top-level code in functions, and a minifier moves functions into one another, so the script's own
 * functions say little. What counts is whether code that ran came from inside a function of the source.
 */
function indexMapped(script: Script, map: TraceMap, locator: Locator): ScriptIndex {
  const sources = map.resolvedSources.map((address, at) => readSource(address, map.sourcesContent?.[at], locator));
  const lineStarts = lineStartsOf(script.source);
  const found: (ScriptIndex['marks'][number] & { isStart: boolean })[] = [];
  let previous = -1;
  decodedMappings(map).forEach((segments, line) => {
    for (const [column, from = -1, sourceLine = 0, sourceColumn = 0] of segments) {
      const source = sources[from];
      const position = (source?.lineStarts[sourceLine] ?? Number.POSITIVE_INFINITY) + sourceColumn;
      // esbuild begins a line with the last place of the line before, which may be in a function that has ended.
      const isRepeat = column === 0 && sourceColumn > 0 && position === previous;
      previous = position;
      const span = source?.origin.spans && !isRepeat && innermostAt(source.origin.spans, position);
      if (source) source.hasColumns ||= sourceColumn > 0;
      if (!span) continue;
      source.marked.add(span);
      const offset = (lineStarts[line] ?? script.source.length) + column;
      source.fits.push(!isInWord(script.source, offset) || isInWord(source.text, position));
      found.push({ offset, origin: source.origin, span, next: 0, isStart: position === span.start });
    }
  });
  const isShifted = isMisfit(sources.flatMap((source) => source?.fits ?? []));
  for (const source of sources) if (source && (isShifted || isMisfit(source.fits))) source.origin.spans = undefined;
  // What a compiler wraps an arrow in is mapped to the arrow's start, so that counts only where there is nothing else.
  const entered = new Set(found.flatMap(({ span, isStart }) => (isStart ? [] : span)));
  const marks = found.filter(({ span, isStart }) => !isStart || !entered.has(span));
  const repeated = isMinified(script, map, lineStarts.length) ? repeatedWordsIn(sources) : undefined;
  return {
    origins: sources.flatMap((source) =>
      source ? Object.assign(source.origin, { hidden: hiddenIn(source, repeated) }) : [],
    ),
    marks,
  };
}

function isInWord(text: string, offset: number): boolean {
  return /^\w\w$/.test(text.slice(offset - 1, offset + 1));
}

function isMisfit(fits: readonly boolean[]): boolean {
  return fits.filter((fit) => !fit).length > Math.max(MISFITS.least, fits.length * MISFITS.share);
}

function innermostAt(spans: readonly FunctionSpan[], position: number): FunctionSpan | undefined {
  let span = spans[firstWhere(spans, ({ inside }) => inside > position) - 1];
  while (span && span.end <= position) span = span.outer;
  return span;
}

/**
 * A function that the map never points into was as a rule dropped as unused. But a map of lines alone misses one
 * that shares its line, webpack 5's loses one that the minifier has moved, and a minifier works out a call in advance
 * where it can. `repeated` is given for a minified script.
 */
function hiddenIn({ address, origin, marked, hasColumns }: Source, repeated: Set<string> | undefined): FunctionSpan[] {
  const mayBeLost = !hasColumns || address.startsWith('webpack');
  const isMentioned = ({ name }: FunctionSpan): boolean => repeated?.has(wordOf(name) ?? '') ?? false;
  const isHidden = (span: FunctionSpan): boolean =>
    (repeated !== undefined && span.isConstant) || (!marked.has(span) && (mayBeLost || isMentioned(span)));
  return origin.spans?.filter(isHidden) ?? [];
}

function repeatedWordsIn(sources: readonly (Source | undefined)[]): Set<string> {
  const [seen, repeated] = [new Set<string>(), new Set<string>()];
  for (const source of sources)
    for (const word of source?.text.match(/[\w$]+/g) ?? []) (seen.has(word) ? repeated : seen).add(word);
  return repeated;
}

/** A file that is compiled as it is loaded, as by tsx, may lose its spaces but keeps its functions. */
function isMinified({ url, source }: Script, { resolvedSources }: TraceMap, lines: number): boolean {
  const code = source.replace(/\/\/# sourceMappingURL=.*/, '');
  const isInPlace = resolvedSources.length === 1 && url.replace(/\?.*/, '').endsWith(resolvedSources[0] ?? '');
  return !isInPlace && (code.length / lines > LONG_LINE || !/ = | => |\) \{/.test(code));
}

function readSource(address: string, content: string | null | undefined, locator: Locator): Source | undefined {
  const embedded = typeof content === 'string' ? normalizeText(content) : undefined;
  const same = embedded ? locator.byContent(address, (text) => text === embedded) : [];
  const files = same.length > 0 ? same : locator.byPath(address);
  if (!files[0]) return undefined;
  const text = embedded ?? locator.read(files[0]) ?? '';
  const origin = { files, spans: functionSpans(files[0], text), hidden: [] };
  return { address, text, origin, lineStarts: lineStartsOf(text), marked: new Set(), hasColumns: false, fits: [] };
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
