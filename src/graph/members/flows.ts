// The first half of the escape analysis: records what one unit does with each name.
// From `const cart = open(); cart.add(); log.info(cart);` it finds that the result of `open` goes to `cart`, that `.add`
// is read from `cart`, and that `cart` escapes.

import type { CallExpression, NewExpression, Node } from 'oxc-parser';
import {
  type AnyFunction,
  boundNames,
  forEachChild,
  isErased,
  isFunction,
  keyOf,
  namesOf,
  unwrap,
} from '../../shared/code/syntax.js';
import type { Unit } from '../model.js';
import { ANY_THIS, argumentOf, BECOMES_TEXT, ESCAPES, goesTo, property, sinkOfReading } from './escapes.js';

type Sinks = readonly string[];

const ESCAPED: Sinks = [ESCAPES];
const UNUSED: Sinks = [];
const COMPARES = new Set(['===', '!==', 'instanceof']);

/** What is known about the surroundings of some code. */
export interface FlowContext {
  /** The sinks of the code's value. By default the value escapes. */
  sinks?: Sinks;
  /** The name of `this`, and the sinks of a value that is stored in `this`. */
  self?: { name: string; storedIn: Sinks };
  /** Set where the code defines a fixture: the sinks of the fixture's value. */
  fixture?: Sinks;
  /** The code is the whole value of a constant. */
  isWhole?: boolean;
}

/** Adds the flows of some code to a unit. Any use that is not listed here counts as an escape. */
export function collectFlows(
  code: Node,
  unit: Unit,
  { sinks = ESCAPED, self: own, fixture, isWhole }: FlowContext,
): void {
  unit.flows ??= new Map();
  const { flows } = unit;
  let [self, returns] = [own, ESCAPED];
  /** The name of a fixture's `use` parameter. */
  let provider: string | undefined;
  const locals = new Set<string>();
  /** The function that runs when the unit is called. */
  const called = code.type === 'MethodDefinition' && code.kind === 'constructor' ? code.value : isWhole && unwrap(code);

  function note(name: string, to: Sinks): void {
    const known = flows.get(name);
    if (!known) flows.set(name, [...to]);
    else for (const sink of to) if (!known.includes(sink)) known.push(sink);
  }

  const visitEscaping = (node: Node): void => visit(node, ESCAPED);

  function visit(child: Node | null | undefined, to: Sinks): void {
    const node = child && unwrap(child);
    if (!node) return;
    if (isFunction(node)) visitFunction(node, to, node.type === 'ArrowFunctionExpression' ? self : undefined);
    else if (node.type.endsWith('Statement')) visitStatement(node);
    else visitExpression(node, to);
  }

  function visitStatement(node: Node): void {
    if (node.type === 'ReturnStatement') visit(node.argument, returns);
    else if (node.type === 'ExpressionStatement') visit(node.expression, UNUSED);
    else if (node.type === 'IfStatement') forEachChild(node, (child) => visit(child, UNUSED));
    else forEachChild(node, visitEscaping);
  }

  function visitExpression(node: Node, to: Sinks): void {
    switch (node.type) {
      case 'Identifier':
        note(node.name, to);
        break;
      case 'Literal':
        // A word may be used as a key, as in `handlers[name]`.
        if (typeof node.value === 'string' && /^[\w$]+$/.test(node.value)) note(property(node.value), UNUSED);
        break;
      case 'JSXIdentifier':
        for (const name of [node.name, property(node.name)]) note(name, ESCAPED);
        break;
      case 'ThisExpression':
      case 'Super':
        note(self?.name ?? ANY_THIS, to);
        break;
      case 'MetaProperty':
        if (node.meta.name === 'new') note(self?.name ?? ANY_THIS, to);
        break;
      case 'MemberExpression': {
        const name = keyOf(node);
        const object = unwrap(node.object);
        if (name === undefined) forEachChild(node, visitEscaping);
        else note(property(name), to);
        // `object.constructor.name` uses none of the object's members.
        const isClassName = name === 'name' && object.type === 'MemberExpression' && keyOf(object) === 'constructor';
        if (isClassName) visit(object.object, UNUSED);
        else if (name === 'toString' && object.type === 'ThisExpression') visit(object, [BECOMES_TEXT]);
        else if (name !== undefined) visit(object, [sinkOfReading(name)]);
        break;
      }
      case 'CallExpression':
      case 'NewExpression':
        visitCall(node, to);
        break;
      case 'TemplateLiteral':
        for (const part of node.expressions) visit(part, part.type === 'ThisExpression' ? [BECOMES_TEXT] : ESCAPED);
        break;
      case 'TaggedTemplateExpression':
        for (const part of [node.tag, ...node.quasi.expressions]) visitEscaping(part);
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
        visit(node.argument, /^(!|typeof|void)$/.test(node.operator) ? UNUSED : ESCAPED);
        break;
      case 'BinaryExpression':
        forEachChild(node, (child) => visit(child, COMPARES.has(node.operator) ? UNUSED : ESCAPED));
        break;
      case 'ObjectExpression':
        for (const entry of node.properties) visitMember(entry, to, undefined);
        break;
      case 'VariableDeclarator':
        visit(node.init, bind(node.id));
        break;
      case 'AssignmentExpression':
        if (/^(=|\?\?=|\|\|=)$/.test(node.operator)) {
          visit(node.right, [...bind(node.left), ...to]);
          if (node.operator !== '=') visit(node.left, to);
        } else forEachChild(node, visitEscaping);
        break;
      case 'ClassDeclaration':
      case 'ClassExpression': {
        const outer = self;
        self = undefined;
        forEachChild(node, visitEscaping);
        self = outer;
        break;
      }
      case 'MethodDefinition':
      case 'PropertyDefinition':
        visitMember(node, to, self);
        break;
      default:
        forEachChild(node, visitEscaping);
    }
  }

  /** A member's value goes to the property of that name, and also wherever the member's object goes. */
  function visitMember(node: Node, holder: Sinks, owner: FlowContext['self']): void {
    const name = keyOf(node);
    if (name === undefined || !('value' in node && 'key' in node)) {
      forEachChild(node, visitEscaping);
      return;
    }
    const to = name === '__proto__' ? ESCAPED : [goesTo(property(name)), ...holder];
    const value = node.value ? unwrap(node.value) : undefined;
    if (isFunction(value) && value.type !== 'ArrowFunctionExpression') visitFunction(value, to, owner);
    else visit(value, to);
  }

  function visitFunction(node: AnyFunction, to: Sinks, inside: FlowContext['self']): void {
    const outer = { self, returns };
    if (node.id && node !== called) locals.add(node.id.name);
    const named = node.id ? [goesTo(node.id.name)] : UNUSED;
    [self, returns] = [inside, node.type === 'FunctionDeclaration' && node !== code ? named : [...to, ...named]];
    if (node.generator) returns = ESCAPED;
    const parameters = node.params.filter((parameter) => !isErased(parameter)).map(bind);
    if (node === called) unit.parameters = [...parameters, parameters.at(-1)?.includes(ESCAPES) ? ESCAPED : UNUSED];
    visit(node.body, returns);
    ({ self, returns } = outer);
  }

  function visitCall(node: CallExpression | NewExpression, to: Sinks): void {
    const callee = unwrap(node.callee);
    const isProvided = callee.type === 'Identifier' && callee.name === provider;
    const rebinds = callee.type === 'MemberExpression' && /^(apply|bind|call)$/.test(keyOf(callee) ?? '');
    const name = callee.type === 'Super' ? 'super' : callee.type === 'Identifier' ? callee.name : undefined;
    let isSpread = false;
    visit(callee, to);
    for (const [index, argument] of node.arguments.entries()) {
      // The value stays the `this` of some function, and the analysis follows every `this`.
      if (rebinds && index === 0 && argument.type === 'ThisExpression') continue;
      isSpread ||= argument.type === 'SpreadElement';
      if (isProvided) visit(argument, fixture ?? ESCAPED);
      else if (name === undefined || isSpread) visitEscaping(argument);
      else {
        // The callee's parameters are known only once the files are linked.
        visit(argument, [goesTo(argumentOf(name, index))]);
        unit.callees ??= new Map();
        unit.callees.set(name, Math.max(index + 1, unit.callees.get(name) ?? 0));
      }
    }
  }

  /** The sinks of a value that is assigned to a pattern. */
  function bind(target: Node): Sinks {
    const node = unwrap(target);
    switch (node.type) {
      case 'Identifier':
        locals.add(node.name);
        note(node.name, UNUSED);
        return [goesTo(node.name)];
      case 'MemberExpression': {
        const name = keyOf(node);
        visit(node, UNUSED);
        return name !== undefined && self && node.object.type === 'ThisExpression'
          ? [goesTo(property(name)), ...self.storedIn]
          : ESCAPED;
      }
      case 'AssignmentPattern':
        visitEscaping(node.right);
        return bind(node.left);
      case 'ObjectPattern':
        return node.properties.flatMap((entry) => {
          const name = keyOf(entry);
          if (name === undefined || entry.type !== 'Property') {
            visitEscaping(entry);
            return ESCAPED;
          }
          note(property(name), bind(entry.value));
          return sinkOfReading(name);
        });
      case 'TSParameterProperty':
        return [
          ...bind(node.parameter),
          ...boundNames(node.parameter).map(property).map(goesTo),
          ...(self?.storedIn ?? ESCAPED),
        ];
      default:
        visitEscaping(node);
        return ESCAPED;
    }
  }

  const hasOptions = fixture && code.type === 'ArrayExpression' && code.elements[1]?.type === 'ObjectExpression';
  const [value] = hasOptions ? code.elements : [code];
  if (fixture && value && isFunction(value)) provider = value.params[1] && namesOf(value.params[1])?.[0];
  if (code.type === 'Property') visitMember(code, sinks, own);
  else visit(value, fixture ?? sinks);

  if (called && flows.has('arguments')) unit.parameters = [ESCAPED];
  // A local name may shadow the module's function.
  for (const [name, amount] of unit.callees ?? []) {
    for (let index = 0; locals.has(name) && index < amount; index++) note(argumentOf(name, index), ESCAPED);
  }
}
