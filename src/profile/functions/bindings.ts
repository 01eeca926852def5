// The declarations that do nothing but give a name to something.

import type { Class, Node } from 'oxc-parser';
import {
  boundNames,
  isErased,
  isFunction,
  isLiteral,
  keyOf,
  nameOf,
  namesOf,
  unwrap,
} from '../../shared/code/syntax.js';
import { member, whole } from './mentions.js';
import { joinNames, labelOf } from './names.js';

/** The language or a browser calls these on any object. */
const CALLED_UNASKED = /^(constructor|handleEvent|next|return|then|toJSON|toString|valueOf)$/;

export interface Binding {
  /** How code in its own scope, and anywhere, mentions it. */
  inScope: string[];
  anywhere: string[];
  /** What it is bound to, but for the code of functions. */
  print?: string;
  /** The key of the class or object that it is a member of, which brings it along when added or removed. */
  owner?: string;
  /** The class that it is a method of, if that extends another, which may call it. */
  subclass?: string;
  /** The export that it imports. */
  imports?: { from: string; name: string };
}

export interface Request {
  specifier: string;
  /** The names that it binds in this file. With none, it is there for its effects. */
  locals: string[] | undefined;
  /** The name that it binds to all the exports. */
  namespace?: string;
}

interface Found {
  bindings: [key: string, binding: Binding][];
  /**
   * What is left of the node in its scope's print: `all` of it, its `inner` declaration, a `line` that can be taken out,
   * or nothing, since it is `hoisted` or has `none` of its own code.
   */
  keeps: 'all' | 'inner' | 'line' | 'hoisted' | 'none';
  /** The line, where that is not the node's print. */
  line?: string;
}

const NOTHING: Found = { bindings: [], keeps: 'all' };

export function requestOf(node: Node, parent: Node | undefined): Request | undefined {
  const required = requiredBy(node, parent);
  if (required) return { specifier: required.specifier, locals: undefined, namespace: nameOf(required.id) };
  if (!('source' in node) || node.type === 'ImportExpression' || !node.source || isOfTypes(node)) return undefined;
  const specifiers = 'specifiers' in node ? node.specifiers : undefined;
  const values = specifiers?.filter((each) => !isOfTypes(each));
  if (specifiers?.length && !values?.length) return undefined;
  const locals = node.type === 'ImportDeclaration' ? values?.map(({ local }) => nameOf(local) ?? '') : undefined;
  const namespace = values?.find(({ type }) => /^Import(Namespace|Default)/.test(type))?.local;
  return { specifier: node.source.value, locals, namespace: namespace && nameOf(namespace) };
}

/** Reads `const all = require('…')` and `const { one } = require('…')` at the top of a file. */
function requiredBy(node: Node, parent: Node | undefined): { specifier: string; id: Node } | undefined {
  const [{ id, init } = {}, other] = node.type === 'VariableDeclaration' && !parent ? node.declarations : [];
  if (!id || other || init?.type !== 'CallExpression' || nameOf(init.callee) !== 'require') return undefined;
  const [source] = init.arguments;
  const isPlain =
    id.type === 'Identifier' ||
    (id.type === 'ObjectPattern' &&
      id.properties.every(
        (entry) => entry.type === 'Property' && !entry.computed && entry.value.type === 'Identifier',
      ));
  return isPlain && source?.type === 'Literal' && typeof source.value === 'string'
    ? { specifier: source.value, id }
    : undefined;
}

function requireBindings({ specifier, id }: { specifier: string; id: Node }): Found {
  const named = (local: string, print: string): Found['bindings'][number] => [
    local,
    { inScope: [local], anywhere: [], print },
  ];
  const names =
    id.type === 'ObjectPattern'
      ? id.properties.map((entry) =>
          named(boundNames(entry.type === 'Property' ? entry.value : entry).join(), `${specifier} ${keyOf(entry)}`),
        )
      : [named(nameOf(id) ?? '', specifier)];
  return { keeps: 'line', line: 'require', bindings: [named(`require ${specifier}`, ''), ...names] };
}

/** `path` is the name that leads to the node, and `ancestors` ends with its parent. */
export function bindingsIn(
  node: Node,
  ancestors: readonly Node[],
  { path, isGlobal }: { path: string; isGlobal: boolean },
): Found {
  const parent = ancestors.at(-1);
  const one = (keeps: Found['keeps'], label: string, binding: Binding): Found => ({
    keeps,
    bindings: [[joinNames(path, label), binding]],
  });
  const variable = (keeps: Found['keeps'], name: string): Found =>
    one(keeps, name, {
      inScope: [name],
      anywhere: isGlobal ? [name, member(name)] : [],
    });

  switch (node.type) {
    case 'ImportDeclaration':
    case 'ExportAllDeclaration':
    case 'ExportNamedDeclaration':
      return {
        bindings: isOfTypes(node) ? [] : moduleBindings(node),
        keeps:
          'declaration' in node && node.declaration && !isOfTypes(node) && !isErased(node.declaration)
            ? 'inner'
            : 'none',
      };
    case 'FunctionDeclaration':
      return node.id && parent?.type !== 'ExportDefaultDeclaration' ? variable('hoisted', node.id.name) : NOTHING;
    case 'ClassDeclaration':
      return node.id && isInert(node) ? variable('line', node.id.name) : NOTHING;
    case 'VariableDeclaration': {
      const required = requiredBy(node, parent);
      if (required) return requireBindings(required);
      const [{ id, init } = {}, other] = node.declarations;
      const isPlain = id?.type === 'Identifier' && !other && (!init || isFunction(unwrap(init)) || isLiteral(init));
      return isPlain && !parent?.type.startsWith('For') ? variable('line', id.name) : NOTHING;
    }
    case 'MethodDefinition':
    case 'PropertyDefinition': {
      const [name, owner] = [keyOf(node), ancestors.at(-2) as Class];
      const isPlain = isFunction(node.value ?? undefined) && !node.decorators?.length && !owner.decorators?.length;
      if (name === undefined || !isPlain || CALLED_UNASKED.test(name)) return NOTHING;
      const subclass = owner.superClass ? (owner.id?.name ?? path) : undefined;
      const label = `${node.static ? 'static ' : ''}${labelOf(node)}`;
      return one('hoisted', label, { inScope: [whole('this')], anywhere: [member(name)], owner: path, subclass });
    }
    case 'Property': {
      const [name, holder, value] = [keyOf(node), holderOf(ancestors.at(-2)), unwrap(node.value)];
      const isPlain = isFunction(value) || (holder === 'exports' && value.type === 'Identifier');
      if (parent?.type !== 'ObjectExpression' || !holder || !name || !isPlain || CALLED_UNASKED.test(name))
        return NOTHING;
      const anywhere = [member(name), ...(holder === 'exports' ? [] : [whole(holder)])];
      return one('line', name, { inScope: [whole('this')], anywhere, owner: path });
    }
    case 'ExpressionStatement': {
      const { expression } = node;
      const isPlain = expression.type === 'AssignmentExpression' && isFunction(unwrap(expression.right));
      const target = (isPlain && namesOf(expression.left)?.join('.')) || '';
      const name = /^(?:(?:module\.)?exports|[\w$]+\.prototype)\.([\w$]+)$/.exec(target)?.[1];
      return name && !CALLED_UNASKED.test(name)
        ? one('line', target, { inScope: [whole('this')], anywhere: [member(name)] })
        : NOTHING;
    }
    default:
      return NOTHING;
  }
}

function moduleBindings(node: Node): Found['bindings'] {
  const exported = (name: string, print: string, imports?: Binding['imports']): Found['bindings'][number] => [
    `export ${name}`,
    { inScope: [], anywhere: [member(name)], print, imports },
  ];
  if (node.type === 'ImportDeclaration') {
    return node.specifiers.flatMap((each): Found['bindings'] => {
      const given = each.type === 'ImportSpecifier' ? nameOf(each.imported) : 'default';
      const imports = { from: node.source.value, name: each.type === 'ImportNamespaceSpecifier' ? '*' : (given ?? '') };
      const { name } = each.local;
      return isOfTypes(each)
        ? []
        : [[name, { inScope: [name], anywhere: [], print: JSON.stringify(imports), imports }]];
    });
  }
  if (node.type === 'ExportAllDeclaration')
    return [exported(node.exported ? (nameOf(node.exported) ?? '') : `* ${node.source.value}`, node.source.value)];
  if (node.type !== 'ExportNamedDeclaration') return [];
  const { declaration, specifiers, source } = node;
  const declared = declaration?.type === 'VariableDeclaration' ? declaration.declarations : [declaration];
  return [
    ...declared
      .flatMap((each) => (each && 'id' in each && each.id ? boundNames(each.id) : []))
      .map((name) => exported(name, name)),
    ...specifiers
      .filter((each) => !isOfTypes(each))
      .map((each) => {
        const [name = '', local = ''] = [nameOf(each.exported), nameOf(each.local)];
        return source
          ? exported(name, `${local} ${source.value}`, { from: source.value, name: local })
          : exported(name, local);
      }),
  ];
}

/** The variable that an object is declared as, or `exports`. */
function holderOf(node: Node | undefined): string | undefined {
  if (node?.type === 'VariableDeclarator') return nameOf(node.id);
  return node?.type === 'AssignmentExpression' && labelOf(node) === 'module.exports' ? 'exports' : undefined;
}

/** Whether declaring a class runs no code. */
function isInert({ superClass, decorators, body }: Class): boolean {
  const runs = (each: Node): boolean =>
    keyOf(each) === undefined ||
    ('decorators' in each && Boolean(each.decorators?.length)) ||
    (each.type === 'PropertyDefinition' && each.static && Boolean(each.value) && !isLiteral(each.value));
  return !superClass && !decorators?.length && !body.body.some(runs);
}

function isOfTypes(node: Node): boolean {
  return ('importKind' in node && node.importKind === 'type') || ('exportKind' in node && node.exportKind === 'type');
}
