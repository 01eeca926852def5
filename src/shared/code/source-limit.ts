const MAX_MEGABYTES = 2;
/** Well short of where the native parser runs out of stack, which ends the process. */
const MAX_DEPTH = 2500;

const TOKEN = /\/\/.*|\/\*[\s\S]*?\*\/|"(?:[^"\\\n]|\\.){0,500}"|'(?:[^'\\\n]|\\.){0,500}'|[\w$]+|\S|\n/g;
const ENDS_STATEMENT = /[\w$)\]}'"`;]$/;
const STARTS_STATEMENT = /^(?!(?:else|in|instanceof|as|satisfies)$)[A-Za-z_$]/;

export const TOO_DEEP = 'code that is nested too deeply';

/** Why a source file is to be judged whole, and not parsed; undefined for nearly all. */
export function whyNotToParse(source: string): string | undefined {
  // A syntax tree takes many times the memory of its text.
  if (source.length > MAX_MEGABYTES * 1024 * 1024) return `a source file of over ${MAX_MEGABYTES} MB`;
  return source.length > MAX_DEPTH && mayBeTooDeep(source) ? TOO_DEEP : undefined;
}

/**
 * Each level of a syntax tree takes a token, so a tree is no deeper than the tokens of the expressions that are open:
 * those since the last comma or statement, inside each bracket.
 */
function mayBeTooDeep(source: string): boolean {
  const opened: number[] = [];
  let [depth, previous, isAfterBreak] = [0, '', false];
  for (const [token] of source.matchAll(TOKEN)) {
    if (token === '\n' || token === ';') isAfterBreak ||= token === ';' || ENDS_STATEMENT.test(previous);
    if (token === '\n' || token === ';' || /^\/[/*]/.test(token)) continue;
    const isNewStatement = (isAfterBreak || previous === '}') && STARTS_STATEMENT.test(token);
    if (token === ',' || isNewStatement) depth = opened.at(-1) ?? 0;
    if (')]}'.includes(token)) depth = opened.pop() ?? depth;
    else if (++depth > MAX_DEPTH) return true;
    if ('([{'.includes(token)) opened.push(depth);
    [previous, isAfterBreak] = [token, false];
  }
  return false;
}
