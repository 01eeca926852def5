// Finds the conditions under which a function uses each name. In `function save() { if (isNew) check(1); }`, `save` has
// one site for `check`, with the condition `isNew` and the arguments `1`.

import type { Node } from 'oxc-parser';
import { fingerprintOf } from '../../graph/parse/fingerprint.js';
import { boundNames, contains, forEachChild, isFunction, keyOf, unwrap } from '../../shared/code/syntax.js';
import { memoize } from '../../shared/memoize.js';
import { functionsIn, parseProgram } from './spans.js';

const EXIT = /^(Return|Throw|Break|Continue)Statement$/;
/** The fields of a node that decide whether its other parts run. */
const CONDITIONS: Record<string, string[]> = {
  IfStatement: ['test'],
  ConditionalExpression: ['test'],
  LogicalExpression: ['left'],
  SwitchStatement: ['discriminant'],
  SwitchCase: ['test'],
  WhileStatement: ['test'],
  ForStatement: ['init', 'test'],
  ForInStatement: ['right'],
  ForOfStatement: ['right'],
};

/** One use of a name. Its parts are fingerprints. */
export interface Site {
  conditions: string[];
  arguments: string;
}

/** Gives the sites of a name in a function. An inner function is used where it is defined, under its full name. */
export function sitesIn(file: string, text: string | undefined): (inside: string, name: string) => Site[] {
  const sites = memoize(() => memoize((): Site[] => []));
  const program = parseProgram(file, text);
  const spans = program && functionsIn(program);

  for (const [root, { name: inside }] of spans ?? []) {
    const values = new Map<string, Node>();
    /** A condition changes with the local values that it reads. */
    const conditionOf = (node: Node): string => {
      const read = [...values].filter(([name]) =>
        contains(node, (part) => part.type === 'Identifier' && part.name === name),
      );
      return fingerprintOf([node, ...read.map(([, value]) => value)], false);
    };

    /** Gives the conditions of the exits in a node. Code after an exit runs only where the exit was not taken. */
    const visit = (child: Node, conditions: string[], given = ''): string[] => {
      const node = unwrap(child);
      const name = isFunction(node) ? spans?.get(node)?.name : node.type === 'Identifier' ? node.name : keyOf(node);
      if (name) sites(inside)(name).push({ conditions, arguments: given });
      if (isFunction(node)) return [];
      if (node.type === 'VariableDeclarator' && node.init)
        for (const each of boundNames(node.id)) values.set(each, node.init);
      const fields = node as unknown as Record<string, Node | string | null>;
      const tests = (CONDITIONS[node.type] ?? []).flatMap((field) => (fields[field] as Node | null) ?? []);
      const exits: string[] = [];
      forEachChild(node, (part) => {
        const branch = `${fields.operator ?? ''} ${part === fields.alternate}`;
        const own = tests.includes(part) ? [] : tests.map((test) => `${branch} ${conditionOf(test)}`);
        const passed = part === fields.callee ? fingerprintOf(fields.arguments, false) : '';
        const inner = visit(part, [...conditions, ...own, ...(tests.length > 0 ? [] : exits)], passed);
        exits.push(...inner.map((exit) => `${own.join()}${exit}`));
      });
      return EXIT.test(node.type) ? ['exit'] : exits;
    };
    forEachChild(root, (part) => visit(part, []));
  }
  return (inside, name) => sites(inside)(name);
}

/** Whether a site may be reached where no old one was, or passes other arguments. More conditions only narrow it. */
export function isNewSite(site: Site, old: readonly Site[]): boolean {
  return !old.some(
    ({ conditions, arguments: given }) =>
      given === site.arguments && conditions.every((condition) => site.conditions.includes(condition)),
  );
}
