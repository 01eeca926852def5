import type { ArrowFunctionExpression, Function as FunctionNode, Node, Program } from 'oxc-parser';
import type { FileChange } from '../../contract/recording.js';
import { whyNotToParse } from '../../shared/code/source-limit.js';
import { isSource } from '../../shared/system/paths.js';

type AnyFunction = FunctionNode | ArrowFunctionExpression;

/** Where a function lies in its file. From `inside` on, its code runs only when it is called. */
export interface FunctionSpan {
  start: number;
  inside: number;
  end: number;
}

const FUNCTIONS = new Set(['FunctionDeclaration', 'FunctionExpression', 'ArrowFunctionExpression']);
const LAYOUT = new Set(['start', 'end', 'raw']);

/** Whether a change can matter only to a test that called one of the file's functions. When in doubt, it is not. */
export function changesOnlyFunctions({ file, before, after }: FileChange): boolean {
  const [old, now] = [before, after].map((text) => (text === undefined ? undefined : parse(file, text)));
  if (!old || !now) return false;
  const [was, is] = [outline(old), outline(now)];
  if (was.topLevel !== is.topLevel) return false;
  // A minifier folds such a function into its callers, and leaves no trace that it ran.
  return was.functions.every((node, at) => !isConstant(node) || shapeOf(node) === shapeOf(is.functions[at]));
}

/** The outermost functions of a file, in order; undefined where it is not JavaScript or TypeScript that parses. */
export function functionSpans(file: string, text: string): FunctionSpan[] | undefined {
  const program = parse(file, text);
  const spanOf = ({ type, start, end, params, body }: AnyFunction): FunctionSpan => ({
    start,
    // A function's name belongs to the code around it. An arrow has none, and may have nothing else but its start.
    inside: type === 'ArrowFunctionExpression' ? start : ((params[0] ?? body)?.start ?? end),
    end,
  });
  return (
    program &&
    outline(program)
      .functions.map(spanOf)
      .sort((a, b) => a.start - b.start)
  );
}

function parse(file: string, text: string): Program | undefined {
  if (!isSource(file) || whyNotToParse(text)) return undefined;
  const { parseSync }: typeof import('oxc-parser') = require('oxc-parser');
  const lang = /\.[cm]?jsx?$/.test(file) ? 'jsx' : undefined;
  const { program, errors } = parseSync(file, text, { lang, sourceType: 'unambiguous', preserveParens: false });
  return errors.length === 0 ? program : undefined;
}

/** Splits a file into its outermost functions and the shape of all that is around them. */
function outline(program: Program): { topLevel: string; functions: AnyFunction[] } {
  const functions: AnyFunction[] = [];
  const topLevel = shapeOf(program, (node) => {
    if (!FUNCTIONS.has(node.type)) return node;
    const { params, body, expression, returnType, typeParameters, ...head } = node as AnyFunction;
    functions.push(node as AnyFunction);
    // A parameter's decorator runs when its class is defined.
    return { ...head, decorated: params.filter((param) => param.decorators?.length) };
  });
  return { topLevel, functions };
}

/** A tree as text, without positions, comments or the spelling of its literals. */
function shapeOf(tree: Node | undefined, replace: (node: Node) => unknown = (node) => node): string {
  return JSON.stringify(tree, function (this: { type?: string }, key, value) {
    // The text of a template is in a `raw` of its own, on a value that is no node.
    if (this.type && LAYOUT.has(key)) return undefined;
    if (typeof value === 'bigint' || value === Number.POSITIVE_INFINITY) return String(value);
    return value?.type ? replace(value) : value;
  });
}

/** Whether a function does nothing, or only gives back a literal or a name. */
function isConstant({ body }: AnyFunction): boolean {
  const [first] = body?.type === 'BlockStatement' ? body.body : [body];
  const value = first?.type === 'ReturnStatement' ? first.argument : first;
  return !value || value.type === 'Literal' || value.type === 'Identifier';
}
