// Coverage is by function, so the code graph is given each function's own code as a module.
// `const LIMIT = 1; function load() { fetch(LIMIT); }` has two scopes: the top level, with the units `LIMIT` and `load`,
// and `load`, which mentions `fetch` and `LIMIT`.

import type { Node, Program } from 'oxc-parser';
import { goesTo, isRead } from '../../graph/members/escapes.js';
import { exportKey, type Module } from '../../graph/model.js';
import { moduleOfStatements } from '../../graph/parse/parse.js';
import { memoize } from '../../shared/memoize.js';
import { TOP_LEVEL } from './names.js';
import { functionsIn, parseProgram } from './spans.js';

/** The code of a function or of the top level, without the functions inside. */
export interface Scope {
  module: Module;
  /** Variables and properties as the graph names them, `whole(name)`, and the keys of exported variables. */
  mentions: Set<string>;
  isConstant: boolean;
  /** The name of the function around this one, or TOP_LEVEL. */
  outer: string;
  /** Such as `use server`. */
  directives: string;
}

export interface Outline {
  /** By the name of the function, or TOP_LEVEL. */
  scopes: Map<string, Scope>;
  /** The file has no imports or exports, so its top-level names may be globals. */
  isScript: boolean;
}

/** The mention of an object that is used as a whole, so that any of its members may be used. */
export const whole = (name: string): string => `${name}.*`;

/** Undefined for what is not JavaScript or TypeScript that parses. */
export function outlineOf(file: string, text: string | undefined): Outline | undefined {
  const program = parseProgram(file, text);
  try {
    return program && { scopes: scopesIn(file, program), isScript: program.sourceType !== 'module' };
  } catch (error) {
    // The code is nested too deeply.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Takes the program apart: each function's code is moved out of the code around it. */
function scopesIn(file: string, program: Program): Map<string, Scope> {
  const functions = functionsIn(program);
  const codeOf = memoize((): Node[] => []);
  codeOf(TOP_LEVEL).push(...program.body);
  for (const [node, { name, outer, start, end }] of functions) {
    const empty: Node = { type: 'BlockStatement', body: [], start, end };
    const isDeclaration = node.type === 'FunctionDeclaration';
    const signature = { ...node, ...(isDeclaration && { type: 'FunctionExpression' }), body: empty } as Node;
    codeOf(name).push(signature, ...(node.body?.type === 'BlockStatement' ? node.body.body : [node.body ?? empty]));
    // A parameter's decorator runs when its class is defined.
    codeOf(outer?.name ?? TOP_LEVEL).push(...node.params.flatMap(({ decorators }) => decorators ?? []));
    // The surrounding code keeps only an empty function.
    Object.assign(node, { body: empty, params: [], async: false, generator: false, expression: false });
    if (!isDeclaration) Object.assign(node, { type: 'FunctionExpression', id: null });
  }

  const spans = [...functions.values()];
  const constants = new Set(spans.filter(({ isConstant }) => isConstant).map(({ name }) => name));
  const outers = new Map(spans.map(({ name, outer }) => [name, outer?.name ?? TOP_LEVEL]));
  const scopes = new Map<string, Scope>();
  for (const [name, outer] of [[TOP_LEVEL, TOP_LEVEL] as const, ...outers]) {
    const module = moduleOfStatements(file, codeOf(name));
    const directives = codeOf(name)
      .flatMap((node) => ('directive' in node && node.directive) || [])
      .join();
    scopes.set(name, { module, mentions: mentionsIn(module), isConstant: constants.has(name), outer, directives });
  }
  return scopes;
}

function mentionsIn({ units }: Module): Set<string> {
  const mentions = new Set<string>();
  for (const [key, { flows = [], owner }] of units) {
    for (const [name, sinks] of flows) {
      if (owner?.names.includes(name)) continue;
      // `#cart` and `cart` are both `cart`, and `this Cart` is `this`.
      const word = name.replace(/^#| .*/g, '');
      const isExported = key === exportKey(name);
      mentions.add(isExported ? key : name);
      // A value that keeps its name through an import or an export is still found by that name.
      if (!isExported && sinks.some((sink) => !isRead(sink) && sink !== goesTo(word))) mentions.add(whole(word));
    }
  }
  return mentions;
}
