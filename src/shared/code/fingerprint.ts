import type { Node } from 'oxc-parser';
import { isErased, nameOf, TYPE_FIELDS, unwrap } from './syntax.js';

const IGNORED = new Set([
  ...TYPE_FIELDS,
  ...'start end raw shorthand accessibility readonly override definite abstract declare const'.split(' '),
]);

/** Decides what stands for each node. `print` gives the node's own text. */
export type Printer = (node: Node, print: () => string) => string;

/** A text that two nodes share when they differ only in comments, formatting or types. It has no line break of its own. */
export function fingerprintOf(value: unknown, printer?: Printer): string {
  if (Array.isArray(value)) {
    const items = value.filter((item) => !item?.type || !isErased(item));
    return `[${items.map((item) => fingerprintOf(item, printer)).join('')}]`;
  }
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null || value instanceof RegExp) return String(value);
  if (!('type' in value)) return JSON.stringify(value);

  const node = unwrap(value as Node);
  const text = printer ? printer(node, () => printFields(node, printer)) : printFields(node);
  // Where a chain ends decides how much of it is skipped.
  return value.type === 'ChainExpression' ? `?${text}` : text;
}

function printFields(node: Node, printer?: Printer): string {
  let text = '';
  for (const [field, child] of Object.entries(node)) {
    if (IGNORED.has(field) || !(child || field === 'value')) continue;
    if (field === 'optional' && node.type !== 'MemberExpression' && node.type !== 'CallExpression') continue;
    const isPlainKey = field === 'key' && child.type !== 'PrivateIdentifier' && !('computed' in node && node.computed);
    text += `${field}:${fingerprintOf(isPlainKey ? nameOf(child) : child, printer)} `;
  }
  return `{${text}}`;
}
