import type { CallExpression, NewExpression, Node } from 'oxc-parser';
import { type AnyFunction, forEachChild, isFunction, keyOf, namesOf, unwrap } from '../../../shared/code/syntax.js';
import type { Unit } from '../model.js';
import { ANY_THIS, ESCAPES, fateOfReading, goesTo } from './fates.js';

export type Fates = readonly string[];

const LOST: Fates = [ESCAPES];
const UNUSED: Fates = [];
const COMPARES = new Set(['===', '!==', 'instanceof']);

/** Where some code stands. */
export interface Setting {
  /** What becomes of its value. An expression is taken to escape, unless this says otherwise. */
  fates?: Fates;
  /** The name of `this`, and the fates of what is stored in it. */
  self?: { name: string; holds: Fates };
  /** It defines a fixture, whose value these are the fates of. */
  fixture?: Fates;
}

/** Adds to a unit what some code does with each name. Any use that is not known here is an escape. */
export function collectFlows(code: Node, unit: Unit, { fates = LOST, self: own, fixture }: Setting): void {
  unit.flows ??= new Map();
  const { flows } = unit;
  let [self, returns] = [own, LOST];
  /** The name of a fixture's `use`. */
  let provider: string | undefined;

  function note(name: string, to: Fates): void {
    if (to.length === 0) return;
    const known = flows.get(name);
    if (!known) flows.set(name, [...to]);
    else for (const fate of to) if (!known.includes(fate)) known.push(fate);
  }

  const lose = (node: Node): void => visit(node, LOST);

  function visit(child: Node | null | undefined, to: Fates): void {
    const node = child && unwrap(child);
    if (!node || node.type === 'Literal') return;
    if (isFunction(node)) visitFunction(node, to, node.type === 'ArrowFunctionExpression' ? self : undefined);
    else if (node.type.endsWith('Statement')) visitStatement(node);
    else visitExpression(node, to);
  }

  function visitStatement(node: Node): void {
    if (node.type === 'ReturnStatement') visit(node.argument, returns);
    else if (node.type === 'ExpressionStatement') visit(node.expression, UNUSED);
    else if (node.type === 'IfStatement') forEachChild(node, (child) => visit(child, UNUSED));
    else forEachChild(node, lose);
  }

  function visitExpression(node: Node, to: Fates): void {
    switch (node.type) {
      case 'Identifier':
      case 'JSXIdentifier':
        note(node.name, to);
        break;
      case 'ThisExpression':
      case 'Super':
        note(self?.name ?? ANY_THIS, to);
        break;
      case 'MemberExpression': {
        const name = keyOf(node);
        const object = unwrap(node.object);
        if (name === undefined) forEachChild(node, lose);
        else note(name, to);
        // The name of an object's class says nothing of its members.
        const isClassName = name === 'name' && object.type === 'MemberExpression' && keyOf(object) === 'constructor';
        if (isClassName) visit(object.object, UNUSED);
        else if (name !== undefined) visit(object, [fateOfReading(name)]);
        break;
      }
      case 'CallExpression':
      case 'NewExpression':
        visitCall(node, to);
        break;
      case 'AwaitExpression':
        visit(node.argument, to);
        break;
      case 'LogicalExpression':
      case 'ConditionalExpression':
      case 'SequenceExpression':
        forEachChild(node, (child) => visit(child, to));
        break;
      case 'UnaryExpression':
        visit(node.argument, /^(!|typeof|void)$/.test(node.operator) ? UNUSED : LOST);
        break;
      case 'BinaryExpression':
        forEachChild(node, (child) => visit(child, COMPARES.has(node.operator) ? UNUSED : LOST));
        break;
      case 'ObjectExpression':
        for (const property of node.properties) visitMember(property, to, undefined);
        break;
      case 'VariableDeclarator':
        visit(node.init, bind(node.id));
        break;
      case 'AssignmentExpression':
        if (/^(=|\?\?=|\|\|=)$/.test(node.operator)) {
          visit(node.right, [...bind(node.left), ...to]);
          if (node.operator !== '=') visit(node.left, to);
        } else forEachChild(node, lose);
        break;
      case 'ClassDeclaration':
      case 'ClassExpression': {
        const outer = self;
        self = undefined;
        forEachChild(node, lose);
        self = outer;
        break;
      }
      case 'MethodDefinition':
      case 'PropertyDefinition':
        visitMember(node, to, self);
        break;
      default:
        forEachChild(node, lose);
    }
  }

  /** What a member holds goes by its own name, and also wherever its object goes. */
  function visitMember(node: Node, holder: Fates, owner: Setting['self']): void {
    const name = keyOf(node);
    if (name === undefined || !('value' in node && 'key' in node)) {
      forEachChild(node, lose);
      return;
    }
    const to = name === '__proto__' ? LOST : [goesTo(name), ...holder];
    const value = node.value ? unwrap(node.value) : undefined;
    if (isFunction(value) && value.type !== 'ArrowFunctionExpression') visitFunction(value, to, owner);
    else visit(value, to);
  }

  function visitFunction(node: AnyFunction, to: Fates, inside: Setting['self']): void {
    const outer = { self, returns };
    const named = node.id ? [goesTo(node.id.name)] : UNUSED;
    [self, returns] = [inside, node.type === 'FunctionDeclaration' && node !== code ? named : [...to, ...named]];
    for (const parameter of node.params) bind(parameter);
    visit(node.body, returns);
    ({ self, returns } = outer);
  }

  function visitCall(node: CallExpression | NewExpression, to: Fates): void {
    const callee = unwrap(node.callee);
    const isProvided = callee.type === 'Identifier' && callee.name === provider;
    const rebinds = callee.type === 'MemberExpression' && /^(apply|bind|call)$/.test(keyOf(callee) ?? '');
    visit(callee, to);
    for (const [index, argument] of node.arguments.entries()) {
      // It stays the `this` of some function, and every one of those is followed.
      if (rebinds && index === 0 && argument.type === 'ThisExpression') continue;
      visit(argument, isProvided ? (fixture ?? LOST) : LOST);
    }
  }

  /** The fates of a value that is assigned to a pattern. */
  function bind(target: Node): Fates {
    const node = unwrap(target);
    switch (node.type) {
      case 'Identifier':
        return [goesTo(node.name)];
      case 'MemberExpression': {
        const name = keyOf(node);
        visit(node, UNUSED);
        return name !== undefined && self && node.object.type === 'ThisExpression'
          ? [goesTo(name), ...self.holds]
          : LOST;
      }
      case 'AssignmentPattern':
        lose(node.right);
        return bind(node.left);
      case 'ObjectPattern':
        return node.properties.flatMap((property) => {
          const name = keyOf(property);
          if (name === undefined || property.type !== 'Property') {
            lose(property);
            return LOST;
          }
          note(name, bind(property.value));
          return fateOfReading(name);
        });
      case 'TSParameterProperty':
        return bind(node.parameter);
      default:
        lose(node);
        return LOST;
    }
  }

  const hasOptions = fixture && code.type === 'ArrayExpression' && code.elements[1]?.type === 'ObjectExpression';
  const [value] = hasOptions ? code.elements : [code];
  if (fixture && value && isFunction(value)) provider = value.params[1] && namesOf(value.params[1])?.[0];
  if (code.type === 'Property') visitMember(code, fates, own);
  else visit(value, fixture ?? fates);
}
