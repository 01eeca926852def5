// Looks up local variables. Inside `(a) => { const b = 'x'; … }`, `b` has the value `'x'`, and `a` has no known value.

import type { Node } from 'oxc-parser';
import { boundNames, forEachChild, isFunction } from '../../shared/code/syntax.js';

/** A function or a block, with the scopes around it. `names` is filled on the first lookup. */
export interface Locals {
  node: Node;
  outer: Locals | undefined;
  names?: Map<string, Binding>;
}

export interface Binding {
  locals: Locals;
  /** The value of a `const`. */
  value: Node | undefined;
  /** The expression that the variable is initialised or destructured from. */
  source: Node | undefined;
  /** The strings in `value`, cached. */
  texts?: Map<string, string[]>;
}

export function hasLocals(node: Node): boolean {
  return isFunction(node) || /^(BlockStatement|For(Of|In)?Statement|CatchClause)$/.test(node.type);
}

export function findLocal(innermost: Locals | undefined, name: string): Binding | undefined {
  for (let locals = innermost; locals; locals = locals.outer) {
    locals.names ??= namesIn(locals);
    const binding = locals.names.get(name);
    if (binding) return binding;
  }
  return undefined;
}

function namesIn(locals: Locals): Map<string, Binding> {
  const names = new Map<string, Binding>();
  const bind = (pattern: Node, source?: Node, isConstant = false): void => {
    for (const name of boundNames(pattern)) names.set(name, { locals, source, value: isConstant ? source : undefined });
  };
  const { node } = locals;
  if (isFunction(node))
    for (const parameter of node.params)
      bind(parameter.type === 'TSParameterProperty' ? parameter.parameter : parameter);
  if (node.type === 'CatchClause' && node.param) bind(node.param);
  forEachChild(node, (child) => {
    if (child.type !== 'VariableDeclaration') return;
    for (const { id, init } of child.declarations)
      bind(id, init ?? undefined, child.kind === 'const' && id.type === 'Identifier');
  });
  return names;
}
