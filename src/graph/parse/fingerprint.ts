// `a(1 as number) /* why */` and `a( 1 )` both give `{type:"CallExpression" callee:{…} arguments:[{…}] }`.

import type { Node } from 'oxc-parser';
import { isErased, isFunction, nameOf, TYPE_FIELDS, unwrap } from '../../shared/code/syntax.js';

const IGNORED = new Set([
  ...TYPE_FIELDS,
  ...'start end raw shorthand accessibility readonly override definite abstract declare const'.split(' '),
]);

/** A text that two syntax trees share when they differ only in comments, formatting or types. */
export function fingerprintOf(value: unknown, withFunctionBodies = true): string {
  if (Array.isArray(value)) {
    const items = value.filter((item) => !item?.type || !isErased(item));
    return `[${items.map((item) => fingerprintOf(item, withFunctionBodies)).join('')}]`;
  }
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null || value instanceof RegExp) return String(value);
  if (!('type' in value)) return JSON.stringify(value);

  const node = unwrap(value as Node);
  let fields = '';
  for (const [field, child] of Object.entries(node)) {
    if (IGNORED.has(field) || !(child || field === 'value')) continue;
    if (field === 'body' && !withFunctionBodies && isFunction(node)) continue;
    if (field === 'optional' && node.type !== 'MemberExpression' && node.type !== 'CallExpression') continue;
    const isPlainKey = field === 'key' && child.type !== 'PrivateIdentifier' && !('computed' in node && node.computed);
    fields += `${field}:${fingerprintOf(isPlainKey ? nameOf(child) : child, withFunctionBodies)} `;
  }
  // The end of an optional chain decides how much code `?.` skips.
  return value.type === 'ChainExpression' ? `?{${fields}}` : `{${fields}}`;
}
