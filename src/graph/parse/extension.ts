// Reads `base.extend({…})`, `mergeTests(…)` and chains of them. `const test = base.extend({ cart: … })` gives the unit
// `test`, whose base is `base`, and the unit `test fixture cart`.

import type { Node } from 'oxc-parser';
import { isBuiltIn } from '../../playwright/workers/built-in-fixtures.js';
import {
  contains,
  entriesOf,
  fixturesRequestedBy,
  isFunction,
  nameOf,
  namesOf,
  stringOf,
  unwrap,
} from '../../shared/code/syntax.js';
import { ESCAPES, goesTo, property } from '../members/escapes.js';
import type { Extension, Fixture } from '../model.js';
import type { ModuleBuilder } from './builder.js';

const PLAIN_VALUES = new Set(['Literal', 'TemplateLiteral', 'ObjectExpression', 'UnaryExpression', 'NewExpression']);

/** Gives false for any other expression. */
export function addExtension(builder: ModuleBuilder, key: string, expression: Node): boolean {
  if (!partsOf(expression)) return false;
  const extension: Extension = { bases: [], fixtures: [], opaque: false };

  function visit(node: Node): void {
    const [parts, names] = [partsOf(node), namesOf(node)];
    if (parts) {
      parts.bases.forEach(visit);
      parts.fixtures.forEach(addFixtures);
    } else if (names) {
      extension.bases.push(names);
      builder.add(key, names.join('.'));
      builder.flow(key, [...names, ...names.map(property)], ESCAPES);
    } else addOpaque(node);
  }

  function addFixtures(object: Node): void {
    const entries = entriesOf(object);
    if (!entries) addOpaque(object);
    for (const [name, value] of entries ?? []) {
      const fixture = fixtureOf(name, `${key} fixture ${name}`, value);
      // Playwright itself uses the value that overrides a built-in fixture.
      const unit = builder.addIn(fixture.key, { fixture: [isBuiltIn(name) ? ESCAPES : goesTo(property(name))] }, value);
      // A worker-scoped fixture has one value for all tests of the worker.
      if (
        contains(
          value,
          (node) => node.type === 'Property' && nameOf(node.key) === 'scope' && stringOf(node.value) === 'worker',
        )
      )
        unit.stateKind = 'object';
      extension.fixtures.push(fixture);
      // An automatic fixture affects tests that never name it.
      if (fixture.auto) builder.add(key, `auto ${name}`);
    }
  }

  function addOpaque(node: Node): void {
    extension.opaque = true;
    builder.add(key, node);
  }

  visit(expression);
  builder.add(key).extension = extension;
  return true;
}

function partsOf(expression: Node): { bases: Node[]; fixtures: Node[] } | undefined {
  const node = unwrap(expression);
  if (node.type !== 'CallExpression') return undefined;
  const callee = unwrap(node.callee);
  if (/^merge(Tests|Expects)$/.test(namesOf(callee)?.at(-1) ?? '')) return { bases: node.arguments, fixtures: [] };
  const isExtend = callee.type === 'MemberExpression' && !callee.computed && callee.property.name === 'extend';
  return isExtend ? { bases: [callee.object], fixtures: node.arguments } : undefined;
}

function fixtureOf(name: string, key: string, definition: Node): Fixture {
  const [first, options] = definition.type === 'ArrayExpression' ? definition.elements : [];
  const isTuple = Boolean(first && options);
  const value = first && isTuple ? unwrap(first) : definition;
  const isPlain =
    PLAIN_VALUES.has(value.type) || value.type === 'ArrayExpression' || namesOf(value)?.[0] === 'undefined';
  const settings = options && options.type !== 'Literal' ? entriesOf(options) : [];
  const isOn = ([option, on]: [string, Node]): boolean => option === 'auto' && !(on.type === 'Literal' && !on.value);
  // A definition that is not written inline may be a function with the options of an automatic fixture.
  const mayHideOptions = !isTuple && !isPlain && !isFunction(value);
  return {
    name,
    key,
    requested: isPlain ? [] : fixturesRequestedBy(value),
    auto: mayHideOptions || (settings?.some(isOn) ?? true),
  };
}
