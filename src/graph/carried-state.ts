// Finds the variables that can carry a value from one test to the next. In `let id; const pool = new Pool();`, where
// tests assign `id` and query `pool`, that is `id`: what `pool` holds lies outside the process.

import type { Node } from 'oxc-parser';
import { parseSync } from '../shared/code/oxc.js';
import {
  boundNames,
  contains,
  fixturesRequestedBy,
  forEachChild,
  isFunction,
  namesOf,
  rootOf,
  unwrap,
} from '../shared/code/syntax.js';
import { contentOf } from '../shared/system/files.js';
import type { Sources } from './link/graph.js';
import { originOf } from './link/names.js';
import { type Module, STATE, type Unit } from './model.js';
import { stateKindOf } from './parse/state.js';
import { noteWrites } from './parse/writes.js';

/** When code runs: while tests are declared, once before them all, or for some of them. */
type Phase = 'declaration' | 'beforeAll' | 'test';

/** A variable that is declared outside any test, hook or helper. */
interface Variable {
  init: Node | undefined;
  assignments: { value: Node; phase: Phase }[];
  /** A `beforeEach` beside its declaration gives it a new value. */
  isFresh?: boolean;
  isMutated?: boolean;
  isCalled?: boolean;
}

/** A file's module, with a unit for each such variable, whose `stateKind` tells what the variable can carry. */
export function withCarriedState(sources: Sources, file: string): Module {
  const module = sources.moduleOf(file);
  const text = contentOf(file) ?? '';
  const mayHaveState = [...module.units].some(
    ([key, { stateKind, writes }]) => key === STATE || stateKind || writes?.length,
  );
  if (!mayHaveState) return module;

  const isFromPackage = (expression: Node): boolean => {
    const node = unwrap(expression);
    if (node.type === 'AwaitExpression') return isFromPackage(node.argument);
    const root = (node.type === 'CallExpression' || node.type === 'NewExpression') && rootOf(node.callee);
    const origin = root ? originOf(sources, { file, key: root }) : undefined;
    // A browser's context keeps its cookies.
    return origin !== undefined && 'from' in origin && !/playwright/.test(origin.from);
  };

  function kindOf({ init, assignments, isFresh, isMutated, isCalled }: Variable, known?: Unit): Unit['stateKind'] {
    const values = [...(init && init.type !== 'Literal' ? [init] : []), ...assignments.map(({ value }) => value)];
    const byTests = assignments.filter(({ phase }) => phase === 'test');
    const isConnection = values.length > 0 && values.every(isFromPackage) && !isMutated;
    if (isFresh || (isConnection && byTests.every(({ value }) => value.type === 'NewExpression'))) return undefined;
    if (isMutated || byTests.length > 0) return 'state';
    if (assignments.length > 0) return isCalled ? 'state' : 'object';
    if (known) return known.stateKind;
    const kind = init && stateKindOf(init);
    return kind === 'made' && !isCalled ? 'object' : kind;
  }

  const units = new Map(module.units);
  const lang = /\.[cm]?jsx?$/.test(file) ? 'jsx' : undefined;
  const seen = new Set<string>();
  for (const [name, variable] of variablesIn(parseSync(file, text, { lang, preserveParens: false }).program)) {
    const unit = units.get(name);
    // Two blocks may each declare the name, and the graph has one unit for both.
    if (unit?.alias || (seen.has(name) && unit?.stateKind === 'state')) continue;
    const stateKind =
      kindOf(variable, seen.has(name) ? undefined : unit) ?? (seen.has(name) ? unit?.stateKind : undefined);
    units.set(name, { fingerprint: '', refs: new Set(), ...unit, stateKind });
    seen.add(name);
  }
  return { ...module, units };
}

/** The variables of the top level come first. */
function variablesIn(program: Node): [name: string, Variable][] {
  const blocks: Map<string, Variable>[] = [];

  function visitBlock(block: Node, outer: ReadonlyMap<string, Variable>): void {
    const own = new Map<string, Variable>();
    const declare = (node: Node): void => {
      if (node.type === 'VariableDeclarator')
        for (const name of boundNames(node.id))
          own.set(name, { init: node.init ? unwrap(node.init) : undefined, assignments: [] });
      if (!isFunction(node)) forEachChild(node, declare);
    };
    forEachChild(block, declare);
    blocks.push(own);
    const visible = new Map([...outer, ...own]);
    const note = (names: readonly string[], facts: Partial<Variable>): void => {
      for (const name of names) Object.assign(visible.get(name) ?? {}, facts);
    };

    function visit(node: Node, phase: Phase, hook?: string, hasBrowser = false): void {
      if (isFunction(node)) {
        if (phase === 'declaration' && !hook && contains(node, declaresTests)) visitBlock(node, visible);
        else {
          for (const name of hook === 'beforeEach' ? renewedBy(node.body, visible) : [])
            Object.assign(own.get(name) ?? {}, { isFresh: true });
          const makesPage =
            hook === 'beforeAll' &&
            (fixturesRequestedBy(node)?.some((name) => /^(browser|playwright)$/.test(name)) ?? true);
          forEachChild(node, (child) => visit(child, hook === 'beforeAll' ? hook : 'test', undefined, makesPage));
        }
        return;
      }
      if (
        node.type === 'AssignmentExpression' &&
        node.left.type === 'Identifier' &&
        /^(\?\?|\|\|)?=$/.test(node.operator)
      ) {
        visible.get(node.left.name)?.assignments.push({ value: unwrap(node.right), phase });
        // A page changes with every use, also where it is only passed on.
        if (hasBrowser) note([node.left.name], { isCalled: true });
      } else if (phase === 'test') {
        const uses: Unit = { fingerprint: '', refs: new Set() };
        noteWrites(node, uses, undefined, false);
        note(uses.writes ?? [], { isMutated: true });
        note(node.type === 'CallExpression' ? boundNames(node.callee) : [], { isCalled: true });
      }
      const method = node.type === 'CallExpression' ? namesOf(node.callee)?.at(-1) : undefined;
      const inner = method && /^before(All|Each)$/.test(method) ? method : undefined;
      forEachChild(node, (child) => visit(child, phase, inner, hasBrowser));
    }
    forEachChild(block, (child) => visit(child, 'declaration'));
  }

  visitBlock(program, new Map());
  return blocks.flatMap((block) => [...block]);
}

/** The variables that a hook always assigns, and not from themselves or straight from another variable. */
function renewedBy(body: Node | null, variables: ReadonlyMap<string, Variable>): string[] {
  const statements = body?.type === 'BlockStatement' ? body.body : [body];
  return statements.flatMap((statement) => {
    const node = statement?.type === 'ExpressionStatement' ? statement.expression : statement;
    if (node?.type !== 'AssignmentExpression' || node.operator !== '=' || node.left.type !== 'Identifier') return [];
    const { name } = node.left;
    const usesOld = contains(node.right, (part) => part.type === 'Identifier' && part.name === name);
    return usesOld || variables.has(rootOf(node.right) ?? '') ? [] : name;
  });
}

function declaresTests(node: Node): boolean {
  if (node.type !== 'CallExpression' || node.arguments.length < 2 || !isFunction(node.arguments.at(-1))) return false;
  return /^(it|describe|\w*test)(\.(describe|serial|parallel|only|skip|fixme|fail))*$/i.test(
    namesOf(node.callee)?.join('.') ?? '',
  );
}
