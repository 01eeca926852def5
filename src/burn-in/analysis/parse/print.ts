import type { Node } from 'oxc-parser';
import { isErased, isFunction, nameOf, TYPE_FIELDS, unwrap } from './syntax.js';

const IGNORED = new Set([
  ...TYPE_FIELDS,
  ...'start end raw shorthand accessibility readonly override definite abstract declare const'.split(' '),
]);

/** A text that two nodes share when they differ only in comments, formatting or types, or with `atLoad` in function bodies. */
export function printOf(value: unknown, atLoad = false): string {
  if (Array.isArray(value))
    return `[${value.filter((item) => !item?.type || !isErased(item)).map((item) => printOf(item, atLoad))}]`;
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null || value instanceof RegExp) return String(value);
  if (!('type' in value)) return JSON.stringify(value);

  const node = unwrap(value as Node);
  // Where a chain ends decides how much of it is skipped.
  let text = value.type === 'ChainExpression' ? '?' : '';
  for (const [field, child] of Object.entries(node)) {
    if (IGNORED.has(field) || !(child || field === 'value')) continue;
    if (atLoad && field === 'body' && isFunction(node)) continue;
    if (field === 'optional' && node.type !== 'MemberExpression' && node.type !== 'CallExpression') continue;
    const isPlainKey = field === 'key' && child.type !== 'PrivateIdentifier' && !('computed' in node && node.computed);
    text += `${field}:${printOf(isPlainKey ? nameOf(child) : child, atLoad)} `;
  }
  return `{${text}}`;
}
