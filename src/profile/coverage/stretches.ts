/** V8's account of one function. Its first range is the function itself. */
export interface FunctionCoverage {
  ranges: { startOffset: number; endOffset: number; count: number }[];
}

/**
 * The stretches of a script that lie in a function which was called, and not in one within it which was not: start
 * and end offsets in turn. V8 lists a function before those within it.
 */
export function stretchesThatRan(functions: readonly FunctionCoverage[]): number[] {
  const stretches: number[] = [];
  const open: FunctionCoverage['ranges'] = [];
  let position = 0;
  const advance = (to: number): void => {
    if (open.at(-1)?.count && to > position) {
      if (stretches.at(-1) === position) stretches[stretches.length - 1] = to;
      else stretches.push(position, to);
    }
    position = Math.max(position, to);
  };
  const closeUpTo = (offset: number): void => {
    for (let last = open.at(-1); last && last.endOffset <= offset; last = open.at(-1)) {
      advance(last.endOffset);
      open.pop();
    }
  };
  for (const range of functions.flatMap(({ ranges }) => ranges[0] ?? [])) {
    closeUpTo(range.startOffset);
    advance(range.startOffset);
    open.push(range);
  }
  closeUpTo(Number.POSITIVE_INFINITY);
  return stretches;
}

/** How often the innermost function around an offset was called. */
export function callsAt(functions: readonly FunctionCoverage[], offset: number): number {
  const isAround = ({ ranges: [range] }: FunctionCoverage): boolean =>
    range !== undefined && range.startOffset <= offset && offset < range.endOffset;
  return functions.findLast(isAround)?.ranges[0]?.count ?? 0;
}
