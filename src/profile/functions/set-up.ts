// Finds the functions that a module calls while it loads. Of `const RATE = computeRate(); export function GET() {}`,
// that is `computeRate`, and not `GET`. Values are followed by name alone, across files.

import type { CallExpression, NewExpression, Node, Program } from 'oxc-parser';
import { boundNames, forEachChild, isFunction, keyOf, nameOf, requiredBy, unwrap } from '../../shared/code/syntax.js';
import { memoize } from '../../shared/memoize.js';
import { stemOf, TOP_LEVEL } from './names.js';
import { functionsIn, parseProgram } from './spans.js';

/** The functions of packages that keep a callback for a later request, event or render. */
const KEEPS_CALLBACK =
  /^(get|post|put|patch|delete|head|options|all|use|route|createServer|addEventListener|memo|forwardRef|lazy|dynamic|cache)$/;

/** From a function or a name to all that may be called when that function or name is. */
type Calls = (caller: string) => Set<string>;

const idOf = (file: string, name: string): string => `${file}\n${name}`;
/** Stands for all that a value holds or returns. */
const contentsOf = (name: string): string => (name.endsWith('.*') ? name : `${name}.*`);
const argumentsOf = (name: string): string => `${name}(`;
const defaultExportOf = (file: string): string => `default of ${stemOf(file)}`;

/**
 * The part of `ran` that the top level of the `fresh` files can have called, directly or through other functions of
 * `ran`. `ran` has, by file, the names that `functionSpans` gives.
 */
export function setUpFunctions(
  fresh: readonly string[],
  ran: ReadonlyMap<string, ReadonlySet<string>>,
  read: (file: string) => string | undefined,
): Map<string, Set<string>> {
  const found = new Map<string, Set<string>>();
  if (fresh.length === 0 || ran.size === 0) return found;
  const calls: Calls = memoize(() => new Set<string>());
  const ownFunctions = new Set([...ran.values()].flatMap((names) => [...names]));
  for (const file of new Set([...fresh, ...ran.keys()])) {
    const program = parseProgram(file, read(file));
    if (program) addCalls(calls, file, program, ran.get(file), ownFunctions);
  }

  const reached = new Set(fresh.map((file) => idOf(file, TOP_LEVEL)));
  for (const caller of reached) for (const callee of calls(caller)) reached.add(callee);
  for (const [file, names] of ran) {
    const called = [...names].filter((name) => reached.has(idOf(file, name)));
    if (called.length > 0) found.set(file, new Set(called));
  }
  return found;
}

/** Code may call every value that it mentions, except a value that it only stores under a name. */
function addCalls(
  calls: Calls,
  file: string,
  program: Program,
  ran: ReadonlySet<string> | undefined,
  ownFunctions: ReadonlySet<string>,
): void {
  const spans = functionsIn(program);

  function alias(holders: readonly string[], name: string): void {
    for (const holder of holders) {
      calls(holder).add(name);
      calls(contentsOf(holder)).add(contentsOf(name));
    }
  }

  /** Notes that a value is called when one of its `holders` is. `caller` is the code that computes the value. */
  function store(expression: Node, holders: readonly string[], caller: string): void {
    const node = unwrap(expression);
    const required = requiredBy(node);
    if (required) alias(holders, required.path[0] ?? defaultExportOf(required.from));
    else if (node.type === 'Identifier') alias(holders, node.name);
    else if (isFunction(node)) {
      const name = spans.get(node)?.name ?? TOP_LEVEL;
      const id = ran?.has(name) ? idOf(file, name) : 'a function that did not run';
      if (ran?.has(name)) alias([...holders, ...(node.id ? [node.id.name] : [])], id);
      for (const parameter of node.params) {
        alias(['arguments', ...boundNames(parameter)], argumentsOf(name));
        if (parameter.type !== 'Identifier') visit(parameter, id);
      }
      if (node.body) store(node.body, [contentsOf(id)], id);
    } else if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') {
      const id = idOf(file, `class at ${node.start}`);
      alias([...holders, ...(node.id ? [node.id.name] : [])], id);
      if (node.superClass) store(node.superClass, [id], caller);
      for (const decorator of node.decorators) visit(decorator, caller);
      for (const member of node.body.body) {
        const key = keyOf(member) ?? contentsOf(id);
        for (const decorator of 'decorators' in member ? member.decorators : []) visit(decorator, caller);
        if (member.type === 'StaticBlock') visit(member, caller);
        else if ('value' in member && member.value)
          store(member.value, [key === 'constructor' ? id : key], member.static ? caller : id);
      }
    } else if (node.type === 'ObjectExpression' || node.type === 'ArrayExpression') {
      forEachChild(node, (child) => {
        const key = keyOf(child);
        if (child.type === 'Property' && child.computed) visit(child.key, caller);
        const value = child.type === 'Property' ? child.value : child;
        store(value, [...holders.map(contentsOf), ...(key ? [key] : [])], caller);
      });
    } else if (node.type === 'CallExpression' || node.type === 'NewExpression') storeResult(node, holders, caller);
    else if (node.type === 'MemberExpression' && !node.computed) {
      // A getter runs where its property is read.
      alias([...holders, caller], keyOf(node) ?? '');
      store(node.object, [], caller);
    } else forEachPart(node, caller);
  }

  function storeResult(call: CallExpression | NewExpression, holders: readonly string[], caller: string): void {
    const callee = unwrap(call.callee);
    const id = idOf(file, `call at ${call.start}-${call.end}`);
    const name = keyOf(callee) ?? nameOf(callee) ?? '';
    calls(caller).add(id);
    alias(holders, contentsOf(id));
    store(callee, [id], caller);
    // `steps.forEach(run)` and `load.call(db)` reach the value before the dot.
    const isBuiltIn = [Array, Function, Map].some(({ prototype }) => name in prototype);
    if (callee.type === 'MemberExpression' && isBuiltIn) store(callee.object, [contentsOf(id), id], caller);
    if (isBuiltIn) calls(caller).add(contentsOf(id));
    for (const argument of call.arguments) {
      if (callee.type === 'Identifier' && ownFunctions.has(name)) store(argument, [argumentsOf(name)], caller);
      else if (KEEPS_CALLBACK.test(name) && !ownFunctions.has(name)) store(argument, holders, caller);
      else visit(argument, caller);
    }
  }

  function visit(node: Node, caller: string): void {
    const id = idOf(file, `value at ${node.start}-${node.end}`);
    calls(caller).add(id).add(contentsOf(id));
    store(node, [id], caller);
  }

  function forEachPart(node: Node, caller: string): void {
    const exported = (name: string | undefined): string[] =>
      name === 'default' || name === 'exports' ? [defaultExportOf(file)] : [name ?? ''];
    switch (node.type) {
      case 'ImportDeclaration':
        for (const specifier of node.specifiers) {
          const name = specifier.type === 'ImportSpecifier' ? nameOf(specifier.imported) : 'default';
          alias([specifier.local.name], name === 'default' ? defaultExportOf(node.source.value) : (name ?? ''));
        }
        return;
      case 'ExportNamedDeclaration':
        if (node.declaration) store(node.declaration, [], caller);
        for (const { local, exported: as } of node.specifiers) {
          const isDefault = node.source && nameOf(local) === 'default';
          alias(exported(nameOf(as)), isDefault ? defaultExportOf(node.source?.value ?? '') : (nameOf(local) ?? ''));
        }
        return;
      case 'ExportDefaultDeclaration':
        store(node.declaration, exported('default'), caller);
        return;
      case 'VariableDeclarator':
        for (const part of node.id.type === 'ObjectPattern' ? node.id.properties : [])
          alias(boundNames(part), keyOf(part) ?? '');
        if (node.init) store(node.init, boundNames(node.id), caller);
        return;
      case 'AssignmentExpression': {
        const key = keyOf(node.left);
        store(node.right, key ? exported(key) : boundNames(node.left), caller);
        return;
      }
      case 'ReturnStatement':
        if (node.argument) store(node.argument, [contentsOf(caller)], caller);
        return;
      case 'ExpressionStatement':
        store(node.expression, [], caller);
        return;
      default:
        forEachChild(node, (child) =>
          child.type.endsWith('Declaration') ? store(child, [], caller) : visit(child, caller),
        );
    }
  }

  forEachPart(program, idOf(file, TOP_LEVEL));
}
