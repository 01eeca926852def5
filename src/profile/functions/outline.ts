import type { Node, Program } from 'oxc-parser';
import { fingerprintOf } from '../../shared/code/fingerprint.js';
import { parseSync } from '../../shared/code/oxc.js';
import { whyNotToParse } from '../../shared/code/source-limit.js';
import { type AnyFunction, isFunction } from '../../shared/code/syntax.js';
import { memoize } from '../../shared/memoize.js';
import { isSource } from '../../shared/system/paths.js';
import { type Binding, bindingsIn, type Request, requestOf } from './bindings.js';
import { mentionsIn } from './mentions.js';
import { joinNames, pathInto, TOP_LEVEL } from './names.js';

/** A function's own code, or the top level: all but the functions in it. */
interface Scope {
  /** As `printOf` gives it. A binding whose place matters is a line of its own, with its key before a tab. */
  print: string;
  mentions: Set<string>;
  /** It does nothing, or only gives back a literal or a name. A minifier folds that into callers, leaving no trace. */
  isConstant: boolean;
}

export interface Outline {
  /** By name. */
  scopes: Map<string, Scope>;
  /** By key: what can be added or removed with no effect but on the code that mentions it. */
  bindings: Map<string, Binding & { scope: string }>;
  requests: Request[];
}

/** Undefined for what is not JavaScript or TypeScript that parses. */
export function parseProgram(file: string, text: string | undefined, showSemanticErrors = false): Program | undefined {
  if (text === undefined || !isSource(file) || whyNotToParse(text)) return undefined;
  const lang = /\.[cm]?jsx?$/.test(file) ? 'jsx' : undefined;
  const parse = (sourceType: 'unambiguous' | 'commonjs'): Program | undefined => {
    const { program, errors } = parseSync(file, text, { lang, sourceType, preserveParens: false, showSemanticErrors });
    return errors.length === 0 ? program : undefined;
  };
  return parse('unambiguous') ?? parse('commonjs');
}

export function outlineOf(file: string, text: string | undefined): Outline | undefined {
  // A name that is declared twice stops a module from loading.
  const program = parseProgram(file, text, true);
  if (!program) return undefined;
  const outline: Outline = { scopes: new Map(), bindings: new Map(), requests: [] };
  const scopeNamed = memoize((name): Scope => {
    const scope = { print: '', mentions: new Set<string>(), isConstant: false };
    outline.scopes.set(name, scope);
    return scope;
  });
  const isScript = program.sourceType !== 'module';
  const ancestors: Node[] = [];
  let [path, current] = [TOP_LEVEL, TOP_LEVEL];

  function printFunction(node: AnyFunction, print: () => string): string {
    const outer = current;
    path = nameAt(path, outer);
    current = path;
    const scope = scopeNamed(current);
    const text = print();
    Object.assign(scope, { print: scope.print + text, isConstant: scope.isConstant || isConstant(node) });
    current = outer;
    // A parameter's decorator runs when its class is defined.
    return `{function${fingerprintOf(node.params.flatMap(({ decorators }) => decorators ?? []))}}`;
  }

  function printer(node: Node, print: () => string): string {
    for (const mention of mentionsIn(node, ancestors)) scopeNamed(current).mentions.add(mention);
    const request = requestOf(node, ancestors.at(-1));
    if (request) outline.requests.push(request);
    const outerPath = path;
    const { bindings, keeps, line } = bindingsIn(node, ancestors, {
      path,
      isGlobal: isScript && current === TOP_LEVEL,
    });

    path = pathInto(node, ancestors.at(-1), path);
    ancestors.push(node);
    const kept = keeps === 'inner' && 'declaration' in node ? () => fingerprintOf(node.declaration, printer) : print;
    const printed = keeps === 'none' ? '' : isFunction(node) ? printFunction(node, kept) : kept();
    const text = line ?? printed;
    ancestors.pop();
    path = outerPath;

    for (const [key, binding] of bindings)
      outline.bindings.set(key, { ...binding, print: binding.print ?? text, scope: current });
    const [key] = bindings[0] ?? [];
    if (keeps === 'hoisted') return '';
    return keeps === 'line' && !text.includes('\n') ? `\n${JSON.stringify(key)}\t${text}\n` : text;
  }

  try {
    const top = scopeNamed(TOP_LEVEL);
    top.print = fingerprintOf(program.body, printer);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
  return outline;
}

/** The name of a function at a path. One that has no label of its own must still differ from the function around it. */
export function nameAt(path: string, outer: string): string {
  return path === outer ? joinNames(path, '()') : path;
}

export function isConstant({ body }: AnyFunction): boolean {
  const [first] = body?.type === 'BlockStatement' ? body.body : [body];
  const value = first?.type === 'ReturnStatement' ? first.argument : first;
  return !value || value.type === 'Literal' || value.type === 'Identifier';
}
