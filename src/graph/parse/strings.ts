// Separates a file's strings from its code without parsing it. `get(base + '/a', `b/${id}`) // c` gives the strings
// `<ANY_TEXT>/a` and `b/<ANY_TEXT>`, and the code without them.

import { ANY_TEXT } from '../../playwright/layout/narrow-config.js';

const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//y;
const QUOTED = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"/y;
const REGEXP = /\/(?:[^/[\\\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\//y;
/** From the start of a template, or the end of an expression in it, to its end or its next expression. */
const TEMPLATE_PART = /[`}](?:[^`$\\]|\\[\s\S]|\$(?!\{))*(?:`|\$\{)/y;
const BEFORE_REGEXP = /(?:^|[(,=:[&|?{};>*%^~]|[^+]\+|[^-]-|[^\w)\]]!|\b(?:return|typeof|case|await|yield|in|of))$/;
const PLUS = /\s*\+/y;
/** Matching a much longer token could overflow the stack of the regular expression engine. */
const MAX_LENGTH = 500_000;

export interface SplitSource {
  /** With no comments, and one quote in the place of each string and regular expression. */
  code: string;
  /** ANY_TEXT stands for an expression in a template, or one that is joined with `+`. */
  strings: string[];
}

/** Undefined where the quotes or braces do not pair up, as they may not in JSX. */
export function splitStrings(source: string): SplitSource | undefined {
  if (source.length > MAX_LENGTH) return undefined;
  const special = /['"`/{}]/g;
  const [code, strings]: [string[], string[]] = [[], []];
  /** For each open brace, the text so far of the template that it interrupts, if any. */
  const open: (string | undefined)[] = [];
  let end = 0;
  const tokenAt = (pattern: RegExp, index: number): string | undefined => {
    pattern.lastIndex = index;
    return pattern.exec(source)?.[0];
  };

  for (let found = special.exec(source); found; found = special.exec(source)) {
    const { 0: char, index } = found;
    const template = char === '}' ? open.pop() : undefined;
    if (char === '{') open.push(undefined);
    if (char === '{' || (char === '}' && template === undefined)) continue;

    const before = source.slice(end, index).trim();
    if (before) code.push(before);
    const previous = code.at(-1)?.slice(-8) ?? '';
    const comment = char === '/' ? tokenAt(COMMENT, index) : undefined;
    const slash = (): string | undefined => (BEFORE_REGEXP.test(previous) ? tokenAt(REGEXP, index) : char);
    const token = comment ?? (char === '/' ? slash() : tokenAt(/['"]/.test(char) ? QUOTED : TEMPLATE_PART, index));
    if (token === undefined) return undefined;
    end = index + token.length;
    special.lastIndex = end;
    if (comment) continue;

    const isInterrupted = token.endsWith('${');
    code.push(isInterrupted ? '(' : token === '/' ? token : "'");
    if (char === '/') continue;
    const start = template ?? (/\+=?$/.test(previous) ? ANY_TEXT : '');
    if (isInterrupted) open.push(start + token.slice(1, -2) + ANY_TEXT);
    else strings.push(start + token.slice(1, -1) + (tokenAt(PLUS, end) ? ANY_TEXT : ''));
  }
  return open.length > 0 ? undefined : { code: [...code, source.slice(end)].join(' '), strings };
}
