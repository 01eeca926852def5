// Finds the functions of a file. `class Cart { add() {} }` gives one span, named `Cart › add`.

import type { Node, Program } from 'oxc-parser';
import { parseSync } from '../../shared/code/oxc.js';
import { whyNotToParse } from '../../shared/code/source-limit.js';
import { type AnyFunction, forEachChild, isFunction } from '../../shared/code/syntax.js';
import { isSource } from '../../shared/system/paths.js';
import { joinNames, pathInto, TOP_LEVEL } from './names.js';

/** Where a function lies in its file. From `inside` on, its code runs only when it is called. */
export interface FunctionSpan {
  name: string;
  start: number;
  inside: number;
  end: number;
  outer: FunctionSpan | undefined;
  /** The function does nothing, or only returns a literal or a name. A minifier inlines it, and leaves no trace. */
  isConstant: boolean;
}

/** Every function of a file, by ascending `inside`; undefined where it is not JavaScript or TypeScript that parses. */
export function functionSpans(file: string, text: string): FunctionSpan[] | undefined {
  const program = parseProgram(file, text);
  return program && [...functionsIn(program).values()].sort((a, b) => a.inside - b.inside);
}

/** Undefined for what is not JavaScript or TypeScript that parses. */
export function parseProgram(file: string, text: string | undefined): Program | undefined {
  if (text === undefined || !isSource(file) || whyNotToParse(text)) return undefined;
  const lang = /\.[cm]?jsx?$/.test(file) ? 'jsx' : undefined;
  const parse = (sourceType: 'unambiguous' | 'commonjs'): Program | undefined => {
    const { program, errors } = parseSync(file, text, { lang, sourceType, preserveParens: false });
    return errors.length === 0 ? program : undefined;
  };
  return parse('unambiguous') ?? parse('commonjs');
}

export function functionsIn(program: Program): Map<AnyFunction, FunctionSpan> {
  const spans = new Map<AnyFunction, FunctionSpan>();

  function visit(node: Node, parent: Node | undefined, around: string, outer: FunctionSpan | undefined): void {
    const path = pathInto(node, parent, around);
    if (!isFunction(node)) {
      forEachChild(node, (child) => visit(child, node, path, outer));
      return;
    }
    const { type, start, end, params, body } = node;
    // A function with no label of its own must still differ from the function around it.
    const name = path === (outer?.name ?? TOP_LEVEL) ? joinNames(path, '()') : path;
    // A function's name belongs to the code around it. An arrow has none, and may have nothing else but its start.
    const inside = type === 'ArrowFunctionExpression' ? start : ((params[0] ?? body)?.start ?? end);
    const span = { name, start, inside, end, outer, isConstant: isConstant(node) };
    spans.set(node, span);
    forEachChild(node, (child) => visit(child, node, name, span));
  }

  visit(program, undefined, TOP_LEVEL, undefined);
  return spans;
}

function isConstant({ body }: AnyFunction): boolean {
  const [first] = body?.type === 'BlockStatement' ? body.body : [body];
  const value = first?.type === 'ReturnStatement' ? first.argument : first;
  return !value || value.type === 'Literal' || value.type === 'Identifier';
}
