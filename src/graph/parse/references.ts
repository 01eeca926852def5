// Collects what some code refers to. `() => read(api.url, './a.json', require('./b'))` refers to the names `read` and
// `api.url`, names the path `./a.json`, and loads `./b`.

import type { CallExpression, NewExpression, Node } from 'oxc-parser';
import {
  entriesOf,
  fixturesRequestedBy,
  forEachChild,
  isFunction,
  keyOf,
  nameOf,
  namesOf,
  stringOf,
  unwrap,
} from '../../shared/code/syntax.js';
import type { Unit } from '../model.js';
import { pathsReadBy } from '../paths/calls.js';
import { type EvaluationContext, evaluate, localValueOf, stringExpressionOf } from '../paths/evaluate.js';
import { mayBePath } from '../paths/text.js';
import { findLocal, hasLocals } from './locals.js';
import { noteWrites } from './writes.js';

const MODIFIERS = new Set(['skip', 'fixme', 'fail', 'slow']);
const LOADERS = new Set(['require', 'require.resolve', 'module.require', 'import.meta.resolve']);
const RUNS_IN_BROWSER = /^(addInitScript|evaluate(All|Handle)?|\$\$?eval|waitForFunction)$/;
/** The options that say where Playwright finds tests and puts results. No test reads the paths in them. */
const LAYOUT_OPTIONS = /^(test(Dir|Match|Ignore)|output(Dir|File|Folder)|snapshotDir|(snapshotP|p)athTemplate)$/;

/**
 * A local name that shadows an outer name is taken for the outer one, which can only select more. `isPart` is set for a
 * constant's value, which names a file only as part of other strings: `${DATA}/a.json` does not read all of DATA.
 */
export function collectReferences(code: Node, unit: Unit, file: string, isPart = false): void {
  const context: EvaluationContext = { file, locals: undefined };
  let ignoresPaths = false;
  let isInBrowser = false;
  const add = (list: 'loads' | 'paths' | 'destructuredNames', items: readonly string[]): void => {
    if (items.length === 0) return;
    unit[list] ??= [];
    unit[list].push(...items);
  };
  const addPaths = (texts: readonly string[]): void => add('paths', ignoresPaths ? [] : texts.filter(mayBePath));

  function visit(child: Node): void {
    const node = unwrap(child);
    const names = namesOf(node);
    if (names) mention(names);
    else if (node.type === 'Literal' || stringExpressionOf(node, context)) addPaths(evaluate(node, context));
    visitPart(node);
  }

  /** Visits an expression without recording its own value as a path. */
  function visitPart(child: Node): void {
    const node = unwrap(child);
    const names = namesOf(node);
    if (names || node.type === 'JSXIdentifier') {
      unit.refs.add(node.type === 'JSXIdentifier' ? node.name : (names ?? []).slice(0, 2).join('.'));
      return;
    }
    const built = stringExpressionOf(node, context);
    if (built) forEachChild(node, (inner) => (built.parts.includes(inner) ? visitPart : visit)(inner));
    else if (hasLocals(node)) visitWithLocals(node);
    else visitInside(node);
  }

  function mention(names: readonly string[]): void {
    const texts = localValueOf(names, context);
    if (texts) addPaths(texts);
    else if (!ignoresPaths) {
      unit.mentions ??= new Set();
      unit.mentions.add(names.join('.'));
    }
  }

  function visitWithLocals(node: Node): void {
    if (isFunction(node) && node.params.length > 1) add('destructuredNames', fixturesRequestedBy(node) ?? []);
    const outer = context.locals;
    context.locals = { node, outer };
    forEachChild(node, visit);
    context.locals = outer;
  }

  function visitInside(node: Node): void {
    noteWrites(node, unit, context.locals, isInBrowser);
    switch (node.type) {
      case 'MemberExpression':
        if (node.computed) break;
        visit(node.object);
        return;
      case 'Property':
      case 'MethodDefinition':
      case 'PropertyDefinition': {
        const wasMuted = ignoresPaths;
        ignoresPaths ||=
          !node.computed && LAYOUT_OPTIONS.test(nameOf(node.key) ?? '') && !isFunction(node.value ?? undefined);
        forEachChild(node, (child) => (node.computed || child !== node.key || child === node.value) && visit(child));
        ignoresPaths = wasMuted;
        return;
      }
      case 'VariableDeclarator':
        if (visitDeclarator(node.id, node.init)) return;
        break;
      case 'ImportExpression':
        visitLoad(node.source);
        return;
      case 'CallExpression':
      case 'NewExpression':
        visitCall(node);
        return;
      case 'WithStatement':
        unit.fallback = 'a with statement';
    }
    forEachChild(node, visit);
  }

  function visitDeclarator(id: Node, init: Node | null): boolean {
    if (!init) return false;
    if (id.type === 'Identifier' && findLocal(context.locals, id.name)?.value === init) {
      visitPart(init);
      return true;
    }
    // `const { a } = b` uses no more of `b` than `b.a` does.
    const [source, entries] = [unwrap(init), entriesOf(id)];
    if (source.type !== 'Identifier' || !entries) return false;
    for (const [name] of entries) {
      unit.refs.add(`${source.name}.${name}`);
      mention([source.name, name]);
    }
    visit(id);
    return true;
  }

  function visitCall(node: CallExpression | NewExpression): void {
    const names = namesOf(node.callee) ?? [];
    const callee = names.join('.');
    const [first] = node.arguments;
    if (first && LOADERS.has(callee)) {
      // A resolved file may be read as text.
      if (names.at(-1) === 'resolve') addPaths(evaluate(first, context).filter((text) => text.startsWith('.')));
      visitLoad(first);
      return;
    }
    if (callee === 'eval' || callee === 'Function') unit.fallback = 'code built from a string';
    // Given a function or a title, `test.skip` and the other modifiers can ask for any fixture.
    const isModifier = names.length > 1 && MODIFIERS.has(names.at(-1) ?? '');
    if (isModifier && (node.arguments.some(isFunction) || stringOf(first))) unit.refs.add(names[0] ?? '');

    const read = pathsReadBy(node, (argument) => evaluate(argument, context));
    add('paths', read?.paths.filter(mayBePath) ?? []);
    const sentFunction = RUNS_IN_BROWSER.test(keyOf(unwrap(node.callee)) ?? '') && node.arguments.find(isFunction);
    const wasInBrowser = isInBrowser;
    forEachChild(node, (child) => {
      isInBrowser = wasInBrowser || child === sentFunction;
      (read?.parts.includes(child) ? visitPart : visit)(child);
    });
    isInBrowser = wasInBrowser;
  }

  function visitLoad(specifier: Node): void {
    add('loads', evaluate(specifier, context));
    visitPart(specifier);
  }

  (isPart ? visitPart : visit)(code);
}
