import type { Node } from 'oxc-parser';
import { keyOf, nameOf, unwrap } from '../../shared/code/syntax.js';

/** A member or an export of that name. A variable goes by its bare name. */
export const member = (name: string): string => `.${name}`;
/** An object that is used as a whole, so that any of its members may be. */
export const whole = (name: string): string => `${name}.*`;

/** What one node mentions. `ancestors` ends with its parent. */
export function mentionsIn(node: Node, ancestors: readonly Node[]): string[] {
  const parent = ancestors.at(-1);
  const isNarrowed =
    (parent?.type === 'MemberExpression' && unwrap(parent.object) === node && keyOf(parent) !== undefined) ||
    (parent?.type === 'VariableDeclarator' && parent.id === node);
  const asWhole = (name: string): string[] => (isNarrowed ? [] : [whole(name)]);

  switch (node.type) {
    case 'Identifier':
    case 'JSXIdentifier': {
      const isProperty = parent?.type === 'MemberExpression' && !parent.computed && parent.property === node;
      if (parent?.type === 'JSXMemberExpression' && parent.property === node) return [member(node.name)];
      return isProperty ? [] : [node.name, ...asWhole(node.name)];
    }
    case 'MemberExpression': {
      const name = keyOf(node);
      if (name !== undefined) return [member(name), ...asWhole(name)];
      return unwrap(node.object).type === 'ThisExpression' ? [whole('this')] : [];
    }
    case 'Literal':
      return typeof node.value === 'string' && /^[\w$]+$/.test(node.value) ? [member(node.value)] : [];
    case 'ObjectPattern':
      return node.properties.flatMap((property) => [member(keyOf(property) ?? ''), whole(keyOf(property) ?? '')]);
    case 'ImportDeclaration':
      return node.specifiers.flatMap((each) => {
        const name = each.type === 'ImportSpecifier' ? (nameOf(each.imported) ?? '') : 'default';
        return name === each.local.name ? member(name) : [member(name), whole(name)];
      });
    case 'ExportNamedDeclaration':
      return node.specifiers.flatMap(({ local, exported }) => {
        const name = nameOf(local) ?? '';
        return [node.source ? member(name) : name, ...(name === nameOf(exported) ? [] : [whole(name)])];
      });
    default:
      return [];
  }
}
