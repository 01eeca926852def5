import type { Node } from 'oxc-parser';
import { forEachChild, isFunction } from '../../shared/code/syntax.js';
import { pathInto, TOP_LEVEL } from './names.js';
import { isConstant, nameAt, parseProgram } from './outline.js';

/** Where a function lies in its file. From `inside` on, its code runs only when it is called. */
export interface FunctionSpan {
  name: string;
  start: number;
  inside: number;
  end: number;
  outer: FunctionSpan | undefined;
  isConstant: boolean;
}

/** Every function of a file, by ascending `inside`; undefined where it is not JavaScript or TypeScript that parses. */
export function functionSpans(file: string, text: string): FunctionSpan[] | undefined {
  const program = parseProgram(file, text);
  const spans: FunctionSpan[] = [];

  function visit(node: Node, parent: Node | undefined, around: string, outer: FunctionSpan | undefined): void {
    const path = pathInto(node, parent, around);
    if (!isFunction(node)) {
      forEachChild(node, (child) => visit(child, node, path, outer));
      return;
    }
    const { type, start, end, params, body } = node;
    // A function's name belongs to the code around it. An arrow has none, and may have nothing else but its start.
    const inside = type === 'ArrowFunctionExpression' ? start : ((params[0] ?? body)?.start ?? end);
    const span = {
      name: nameAt(path, outer?.name ?? TOP_LEVEL),
      start,
      inside,
      end,
      outer,
      isConstant: isConstant(node),
    };
    spans.push(span);
    forEachChild(node, (child) => visit(child, node, span.name, span));
  }

  if (program) visit(program, undefined, TOP_LEVEL, undefined);
  return program && spans.sort((a, b) => a.inside - b.inside);
}
