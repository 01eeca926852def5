import type { CallExpression, NewExpression, Node } from 'oxc-parser';
import { ANY_TEXT } from '../../../playwright/layout/narrow-config.js';
import type { Unit } from '../model.js';
import {
  boundNames,
  entriesOf,
  forEachChild,
  isFunction,
  namesOf,
  rootOf,
  stringOf,
  unwrap,
  wantsOf,
} from './syntax.js';
import { builtPathOf, pathOf } from './text.js';

const MUTATORS = new Set('add clear copyWithin delete fill pop push reverse set shift sort splice unshift'.split(' '));
const ASSIGNERS = /^(Object\.(assign|definePropert(y|ies)|setPrototypeOf)|Reflect\.(set|deleteProperty))$/;
const MODIFIERS = new Set(['skip', 'fixme', 'fail', 'slow']);
const LOADERS = new Set(['require', 'require.resolve', 'module.require', 'import.meta.resolve']);
const LONGEST_PATH = 1024;

/**
 * Adds to a unit all that some code mentions. Scopes are not tracked: a local name that hides an outer one is taken
 * for it, which can only select more.
 */
export function collectReferences(code: Node, unit: Unit): void {
  const add = (list: 'loads' | 'paths' | 'writes' | 'calls' | 'destructures', ...items: string[]): void => {
    unit[list] ??= [];
    unit[list].push(...items);
  };
  const addPath = (text: string): void => {
    if (text.length < LONGEST_PATH && /\/|\.\w+$/.test(text) && !/\n|:\/\//.test(text)) add('paths', text);
  };

  function visit(node: Node): void {
    switch (node.type) {
      case 'Identifier':
      case 'JSXIdentifier':
        unit.refs.add(node.name);
        return;
      case 'Literal':
        if (typeof node.value === 'string') addPath(node.value);
        return;
      case 'MemberExpression': {
        if (node.computed) break;
        const object = unwrap(node.object);
        if (object.type === 'Identifier') unit.refs.add(`${object.name}.${node.property.name}`);
        else visit(object);
        return;
      }
      case 'Property':
      case 'MethodDefinition':
      case 'PropertyDefinition':
        forEachChild(node, (child) => (node.computed || child !== node.key || child === node.value) && visit(child));
        return;
      case 'VariableDeclarator': {
        // `const { a } = b` uses no more of `b` than `b.a` does.
        const [init, entries] = [node.init && unwrap(node.init), entriesOf(node.id)];
        if (init?.type !== 'Identifier' || !entries) break;
        for (const [name] of entries) unit.refs.add(`${init.name}.${name}`);
        visit(node.id);
        return;
      }
      case 'TemplateLiteral':
        addPath(pathOf(node));
        break;
      case 'BinaryExpression':
        // Only the ends of a long sum are asked, or each of its parts would be worked out again.
        if (node.operator === '+' && node.left.type !== 'BinaryExpression') addPath(pathOf(node));
        break;
      case 'ImportExpression':
        visitLoad(node.source);
        return;
      case 'CallExpression':
      case 'NewExpression':
        visitCall(node);
        return;
      case 'AssignmentExpression':
        add('writes', ...boundNames(node.left));
        break;
      case 'UpdateExpression':
      case 'UnaryExpression':
        if (/^(\+\+|--|delete)$/.test(node.operator)) add('writes', ...boundNames(node.argument));
        break;
      case 'WithStatement':
        unit.doubt = 'a with statement';
        break;
      default:
        if (isFunction(node) && node.params.length > 1) add('destructures', ...(wantsOf(node) ?? []));
    }
    forEachChild(node, visit);
  }

  function visitCall(node: CallExpression | NewExpression): void {
    const names = namesOf(node.callee);
    const callee = names?.join('.') ?? '';
    const [first] = node.arguments;
    if (first && LOADERS.has(callee)) {
      visitLoad(first);
      return;
    }
    if (callee === 'eval' || callee === 'Function') unit.doubt = 'code built from a string';
    if (first && ASSIGNERS.test(callee)) add('writes', ...boundNames(first));
    if (first && /\b(readFile|readdir)(Sync)?$/.test(callee) && stringOf(first)) add('paths', pathOf(first));

    const method = unwrap(node.callee);
    const root = method.type === 'MemberExpression' ? rootOf(method) : undefined;
    if (root !== undefined && method.type === 'MemberExpression') {
      const name = method.computed ? '' : method.property.name;
      add(MUTATORS.has(name) ? 'writes' : 'calls', root);
      // Given a function or a title, `test.skip` and its kin can ask for any fixture.
      if (MODIFIERS.has(name) && (node.arguments.some(isFunction) || stringOf(first))) unit.refs.add(root);
    }

    const built = builtPathOf(node);
    // A path joined to an unknown folder keeps its ending, which a URL in a template does not earn.
    if (built) add('paths', built.startsWith(ANY_TEXT) ? `${ANY_TEXT}${built}` : built);
    forEachChild(node, (child) => (!built || stringOf(child) === undefined) && visit(child));
  }

  function visitLoad(specifier: Node): void {
    add('loads', pathOf(specifier));
    if (stringOf(specifier) === undefined) visit(specifier);
  }

  visit(code);
}
