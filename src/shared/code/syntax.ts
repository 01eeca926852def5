import type { ArrowFunctionExpression, Function as FunctionNode, Node } from 'oxc-parser';
import { visitorKeys } from './oxc.js';

export type AnyFunction = ArrowFunctionExpression | FunctionNode;

/** The fields of a node that leave no trace in the emitted JavaScript. */
export const TYPE_FIELDS = new Set(
  'typeAnnotation typeParameters typeArguments returnType superTypeArguments implements'.split(' '),
);
const TYPE_NODES = new Set(
  `TSInterfaceDeclaration TSTypeAliasDeclaration TSDeclareFunction TSIndexSignature TSAbstractMethodDefinition
  TSAbstractPropertyDefinition TSAbstractAccessorProperty TSNamespaceExportDeclaration EmptyStatement`.split(/\s+/),
);
const CHILD_FIELDS = new Map(
  Object.entries(visitorKeys).map(([type, fields]) => [type, fields.filter((field) => !TYPE_FIELDS.has(field))]),
);

/** Whether a node leaves no trace in the emitted JavaScript. */
export function isErased(node: Node): boolean {
  if (node.type === 'MethodDefinition') return !node.value.body;
  if (node.type === 'Identifier') return node.name === 'this';
  return TYPE_NODES.has(node.type) || (node as { declare?: boolean }).declare === true;
}

/** An expression without its type assertions. */
export function unwrap(node: Node): Node {
  switch (node.type) {
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
    case 'TSTypeAssertion':
    case 'TSInstantiationExpression':
    case 'ChainExpression':
      return unwrap(node.expression);
    default:
      return node;
  }
}

export function forEachChild(node: Node, visit: (child: Node) => void): void {
  for (const field of CHILD_FIELDS.get(node.type) ?? []) {
    const value = (node as unknown as Record<string, Node | (Node | null)[] | null>)[field];
    if (Array.isArray(value)) {
      for (const child of value) if (child && !isErased(child)) visit(child);
    } else if (value && !isErased(value)) visit(value);
  }
}

/** Whether a node, or any node inside it, passes a test. */
export function contains(node: Node, test: (node: Node) => boolean): boolean {
  let found = test(node);
  forEachChild(node, (child) => {
    found ||= contains(child, test);
  });
  return found;
}

export function isFunction(node: Node | undefined): node is AnyFunction {
  const type = node?.type;
  return type === 'ArrowFunctionExpression' || type === 'FunctionExpression' || type === 'FunctionDeclaration';
}

/** The names of `a.b.c`; undefined for any other expression. */
export function namesOf(expression: Node): string[] | undefined {
  const node = unwrap(expression);
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'MetaProperty') return [node.meta.name, node.property.name];
  if (node.type !== 'MemberExpression' || node.computed) return undefined;
  const names = namesOf(node.object);
  names?.push(node.property.name);
  return names;
}

/** The `a` of `a.b[c].d`. */
export function rootOf(expression: Node): string | undefined {
  const node = unwrap(expression);
  if (node.type === 'MemberExpression') return rootOf(node.object);
  return node.type === 'Identifier' ? node.name : undefined;
}

export function stringOf(expression: Node | undefined): string | undefined {
  const node = expression && unwrap(expression);
  if (node?.type === 'Literal' && typeof node.value === 'string') return node.value;
  const isPlain = node?.type === 'TemplateLiteral' && node.expressions.length === 0;
  return isPlain ? (node.quasis[0]?.value.cooked ?? undefined) : undefined;
}

/** The name of an import, an export or a key. */
export function nameOf(node: Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  return node.type === 'Literal' ? String(node.value) : undefined;
}

/** The name of a member, where it is declared or read; undefined where that is computed, and for any other node. */
export function keyOf(node: Node): string | undefined {
  const key =
    node.type === 'MemberExpression'
      ? node.property
      : node.type === 'TSEnumMember'
        ? node.id
        : 'key' in node && node.key;
  if (!key) return undefined;
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return 'computed' in node && node.computed && key.type !== 'Literal' ? undefined : nameOf(key);
}

/** The properties of an object or of a pattern; undefined for any other node, and where one is spread or computed. */
export function entriesOf(expression: Node | undefined): [name: string, value: Node][] | undefined {
  const node = expression && unwrap(expression);
  if (node?.type !== 'ObjectExpression' && node?.type !== 'ObjectPattern') return undefined;
  const entries: [string, Node][] = [];
  for (const property of node.properties) {
    if (property.type !== 'Property' || property.computed || property.kind !== 'init') return undefined;
    entries.push([nameOf(property.key) ?? '', unwrap(property.value)]);
  }
  return entries;
}

/** The fixtures that a function asks for; undefined where that cannot be read. */
export function fixturesRequestedBy(node: Node | undefined): string[] | undefined {
  if (!isFunction(node)) return undefined;
  const first = node.params.find((parameter) => !isErased(parameter));
  return first ? entriesOf(first)?.map(([name]) => name) : [];
}

/** The names that a pattern binds or assigns to. */
export function boundNames(node: Node): string[] {
  if (node.type === 'AssignmentPattern') return boundNames(node.left);
  if (node.type === 'Property') return boundNames(node.value);
  const root = rootOf(node);
  const names = root === undefined ? [] : [root];
  if (node.type === 'ObjectPattern' || node.type === 'ArrayPattern' || node.type === 'RestElement') {
    forEachChild(node, (child) => names.push(...boundNames(child)));
  }
  return names;
}

/** Reads `require('a')` and `require('a').b`. */
export function requiredBy(expression: Node): { from: string; path: string[] } | undefined {
  const node = unwrap(expression);
  if (node.type === 'MemberExpression' && !node.computed) {
    const inner = requiredBy(node.object);
    return inner?.path.length === 0 ? { ...inner, path: [node.property.name] } : undefined;
  }
  if (node.type !== 'CallExpression' || node.callee.type !== 'Identifier' || node.callee.name !== 'require')
    return undefined;
  const from = stringOf(node.arguments[0]);
  return from === undefined ? undefined : { from, path: [] };
}

/** Whether a value is written out in full. */
export function isLiteral(expression: Node | null): boolean {
  const node = expression && unwrap(expression);
  if (node?.type === 'ArrayExpression') return node.elements.every(isLiteral);
  if (node?.type === 'ObjectExpression')
    return node.properties.every((each) => each.type === 'Property' && !each.computed && isLiteral(each.value));
  return node?.type === 'Literal' || (node?.type === 'TemplateLiteral' && node.expressions.length === 0);
}
