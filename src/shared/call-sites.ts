/** The functions that led to `callee`, nearest first. Far cheaper than a stack that is source-mapped. */
export function callersOf(callee: (...args: never[]) => unknown, limit: number): { file: string; name: string }[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Error.prepareStackTrace = (_, sites) =>
    sites.map((site) => ({ file: site.getFileName() ?? '', name: site.getFunctionName() ?? '' }));
  Error.stackTraceLimit = limit;
  try {
    const holder = { stack: [] };
    Error.captureStackTrace(holder, callee);
    return holder.stack;
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
