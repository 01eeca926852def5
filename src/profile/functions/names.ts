// A function is named by the path of names that leads to it, such as `Cart › render › on(click)`, so that an edit
// elsewhere in its file leaves the name as it is. Functions that come to the same name count as one.

import { basename } from 'node:path';
import type { Node } from 'oxc-parser';
import { keyOf, nameOf, namesOf, unwrap } from '../../shared/code/syntax.js';

/** The name of the code outside all functions. */
export const TOP_LEVEL = '';
const MOST_TEXTS = 3;
const LONGEST_TEXT = 40;

export function joinNames(outer: string, label: string | undefined): string {
  return outer && label ? `${outer} › ${label}` : label || outer;
}

/** The word by which other code calls a function, or the nearest one around it that has such a word. */
export function wordOf(name: string): string | undefined {
  const words = name.split(' › ').map((label) => /[\w$]+$/.exec(label)?.[0]);
  return words.findLast((word) => word && word !== 'constructor');
}

/** The word that an import of a file ends with. A bundler may resolve imports that Playwright's rules do not. */
export function stemOf(file: string): string {
  return basename(file.replace(/([\\/]index)?(\.[cm]?[jt]sx?)?$/, ''));
}

/** The path of names that leads into a node, from the one that leads to it. An argument is named after its call. */
export function pathInto(node: Node, parent: Node | undefined, path: string): string {
  const isCall = parent?.type === 'CallExpression' || parent?.type === 'NewExpression';
  if (!isCall || unwrap(parent.callee) === unwrap(node)) return joinNames(path, labelOf(node));
  const callee = unwrap(parent.callee);
  const call = `${keyOf(callee) ?? nameOf(callee) ?? ''}(${textsAmong(parent.arguments.slice(0, MOST_TEXTS))})`;
  return joinNames(joinNames(path, call), labelOf(node));
}

/** What a node adds to the names of the functions in it. */
function labelOf(node: Node): string | undefined {
  switch (node.type) {
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
      return node.id?.name ?? 'default';
    case 'VariableDeclarator':
      return nameOf(node.id);
    case 'MethodDefinition':
    case 'Property':
    case 'PropertyDefinition':
      return `${'kind' in node && node.kind === 'set' ? 'set ' : ''}${keyOf(node) ?? `[${namesOf(node.key)?.join('.') ?? ''}]`}`;
    case 'AssignmentExpression':
      return namesOf(node.left)?.join('.') ?? keyOf(node.left);
    case 'JSXAttribute':
      return node.name.type === 'JSXIdentifier' ? node.name.name : undefined;
    case 'ArrayExpression':
      return textsAmong(node.elements.slice(0, MOST_TEXTS)) || undefined;
    default:
      return undefined;
  }
}

/** Such as a route's method and path, or an event's name. */
function textsAmong(nodes: readonly (Node | null)[]): string {
  const texts = nodes.flatMap((node) =>
    node?.type === 'Literal' && (typeof node.value === 'string' || 'regex' in node) ? String(node.value) : [],
  );
  return texts.join(' ').slice(0, LONGEST_TEXT);
}
