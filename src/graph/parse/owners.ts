// Splits a class, a constant object or an enum into members. `class Cart { constructor() {…} add() {…} }` gives a unit
// for `add`, and the unit `Cart` with the constructor, which runs whichever member is used.

import type { Class, MethodDefinition, Node } from 'oxc-parser';
import { isErased, isFunction, isLiteral, keyOf, nameOf, namesOf, unwrap } from '../../shared/code/syntax.js';
import { goesTo, nameOfKey, property, sinkOfReading, thisIn } from '../members/escapes.js';
import type { FlowContext } from '../members/flows.js';
import { memberKey, ORDER, type Owner } from '../model.js';
import type { ModuleBuilder } from './builder.js';

/** Members that are used without being named: by `new`, by `await`, or by the lookup of another name. */
const IMPLICITLY_USED = /^(constructor|then|valueOf|__proto__)$|\t/;
const LOCATOR = /^(and|contentFrame|describe|filter|frameLocator|getBy[A-Z]\w*|locator|nth|or)$/;
const NARROWS = /^(contentFrame|first|last)$/;

/**
 * Gives false for a value that is not an owner. For a nested object, `outer` has the names of the objects around it.
 */
export function addOwner(builder: ModuleBuilder, key: string, expression: Node, outer?: readonly string[]): boolean {
  const node = withoutFreeze(unwrap(expression));
  const isClass = !outer && (node.type === 'ClassDeclaration' || node.type === 'ClassExpression');
  const members = isClass ? node.body.body.filter((member) => !isErased(member)) : propertiesOf(node);
  if (!members || (isClass && node.decorators?.length) || builder.module.units.has(key)) return false;

  const ownName = 'id' in node && node.id && nameOf(node.id);
  const names = [...(outer ?? [nameOfKey(key)]), ...(ownName ? [ownName] : [])];
  const owner: Owner = { isClass, members: [], names };
  const storedIn = names.map(goesTo);
  const context: FlowContext = { sinks: storedIn, self: { name: thisIn(key), storedIn } };
  builder.add(key, `${node.type} ${node === unwrap(expression)}`).owner = owner;
  builder.flow(key, names, goesTo(thisIn(key)));

  const keyFor = (name: string): string => {
    if (!owner.members.includes(name)) owner.members.push(name);
    builder.tie(memberKey(key, name), key);
    return memberKey(key, name);
  };
  if (isClass) addClass(builder, key, node, members, { context, keyFor });
  else {
    for (const member of members) {
      const name = keyOf(member) ?? '';
      const isNested =
        member.type === 'Property' &&
        addOwner(builder, memberKey(key, name), member.value, [...names, thisIn(key), property(name)]);
      if (isNested) keyFor(name);
      else builder.addIn(keyFor(name), context, member).binding = isMethod(member) ? 'ordered' : undefined;
    }
  }
  const order = owner.members.join();
  builder.add(keyFor(ORDER), order);
  return true;
}

interface OwnerContext {
  context: FlowContext;
  keyFor(name: string): string;
}

function addClass(
  builder: ModuleBuilder,
  key: string,
  node: Class,
  members: Node[],
  { context, keyFor }: OwnerContext,
): void {
  const { owner } = builder.add(key);
  if (node.superClass && owner) {
    owner.base = namesOf(node.superClass) ?? [];
    builder.addIn(key, context, node.superClass);
  }
  const constructorNode = members.find(isConstructor);
  const body = constructorNode?.value.body;
  const locators = new Map([...members, ...(body?.body ?? [])].map((part) => [part, locatorIn(part)]));
  const roots = new Set([...locators.values()].map((locator) => locator?.root));

  /** Makes a member of each part that can be one, and gives the remaining parts. */
  function cut<Part extends Node>(parts: readonly Part[]): Part[] {
    const rest: Part[] = [];
    const seen = new Set<string>();
    for (const part of parts) {
      const { name = runsOnlyIfNamed(part), root } = locators.get(part) ?? {};
      // Creating a locator fails only if its root is broken, and then the first locator of that root fails.
      if (root && !seen.has(root)) {
        seen.add(root);
        builder.add(key, `${root} after ${rest.length}`);
        if (root !== 'page') builder.flow(key, [thisIn(key)], sinkOfReading(root.slice('this.'.length)));
      }
      // The initialiser of another field may read this field, so their order matters.
      const position = part.type === 'PropertyDefinition' ? `after ${rest.length}` : undefined;
      if (name === undefined || IMPLICITLY_USED.test(name) || roots.has(`this.${name}`)) rest.push(part);
      else builder.addIn(keyFor(name), context, part, position).binding = isMethod(part) ? 'hoisted' : undefined;
    }
    return rest;
  }

  builder.addIn(key, context, ...cut(members.filter((member) => member !== constructorNode)));
  if (constructorNode && body)
    builder.addIn(key, context, {
      ...constructorNode,
      value: { ...constructorNode.value, body: { ...body, body: cut(body.body) } },
    });
}

function isMethod(member: Node): boolean {
  return 'key' in member && 'value' in member && member.value !== null && isFunction(unwrap(member.value));
}

function isConstructor(member: Node): member is MethodDefinition {
  return member.type === 'MethodDefinition' && member.kind === 'constructor';
}

/** The name of a member that does nothing until code names it. Any decorator but a `step` may call the member. */
function runsOnlyIfNamed(member: Node): string | undefined {
  if (member.type !== 'MethodDefinition' && member.type !== 'PropertyDefinition') return undefined;
  const isStep = ({ expression }: { expression: Node }): boolean =>
    /step$/i.test(namesOf(expression.type === 'CallExpression' ? expression.callee : expression)?.at(-1) ?? '');
  const isInert = !member.value || isFunction(unwrap(member.value)) || isLiteral(member.value);
  return isInert && (member.decorators ?? []).every(isStep) ? keyOf(member) : undefined;
}

/** Reads `name = this.page.locator('…')` as a field, and `this.name = page.locator('…')` in a constructor. */
function locatorIn(part: Node): { name: string; root: string } | undefined {
  const assignment = part.type === 'ExpressionStatement' ? part.expression : undefined;
  const isOwn =
    assignment?.type === 'AssignmentExpression' &&
    assignment.operator === '=' &&
    assignment.left.type === 'MemberExpression' &&
    assignment.left.object.type === 'ThisExpression';
  const isField = part.type === 'PropertyDefinition' && !part.static && !part.decorators?.length;
  const [name, value] = isOwn ? [keyOf(assignment.left), assignment.right] : isField ? [keyOf(part), part.value] : [];
  const root = value && unwrap(value).type === 'CallExpression' ? rootOfLocator(value) : undefined;
  return name !== undefined && root !== undefined ? { name, root } : undefined;
}

function rootOfLocator(expression: Node): string | undefined {
  const node = unwrap(expression);
  if (node.type === 'Identifier') return node.name === 'page' ? node.name : undefined;
  if (node.type === 'MemberExpression')
    return node.object.type === 'ThisExpression' && !node.computed ? `this.${keyOf(node)}` : undefined;
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return undefined;
  const [first] = node.arguments;
  const root = (first ? LOCATOR : NARROWS).test(keyOf(node.callee) ?? '')
    ? rootOfLocator(node.callee.object)
    : undefined;
  const isSafe = (part: Node): boolean =>
    isLiteral(part) ||
    (part.type === 'CallExpression' && rootOfLocator(part) === root) ||
    (part.type === 'ObjectExpression' &&
      part.properties.every((entry) => entry.type === 'Property' && !entry.computed && isSafe(entry.value)));
  return root !== undefined && node.arguments.every(isSafe) ? root : undefined;
}

/** Undefined where the members cannot be told apart: beside a spread, or in an enum that numbers its members. */
function propertiesOf(node: Node): Node[] | undefined {
  if (node.type === 'TSEnumDeclaration')
    return node.body.members.every(({ initializer }) => isLiteral(initializer)) ? node.body.members : undefined;
  const isNamed = (entry: Node): boolean => !IMPLICITLY_USED.test(keyOf(entry) ?? '\t');
  return node.type === 'ObjectExpression' && node.properties.every(isNamed) ? node.properties : undefined;
}

function withoutFreeze(node: Node): Node {
  const isFrozen = node.type === 'CallExpression' && namesOf(node.callee)?.join('.') === 'Object.freeze';
  return isFrozen && node.arguments[0] ? unwrap(node.arguments[0]) : node;
}
