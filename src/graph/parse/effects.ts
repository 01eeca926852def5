// Finds side effects in a declaration. In `const a = { b: load(), c: () => save() }`, only `load()` runs at load time.

import type { Node } from 'oxc-parser';
import { forEachChild, isFunction, isLiteral, namesOf, rootOf, unwrap } from '../../shared/code/syntax.js';
import type { Unit } from '../model.js';

/** Calls that run none of the project's code and alter nothing. */
const HARMLESS_CALL =
  /^(path\.\w+|Math\.\w+|Object\.freeze|Date\.now|process\.cwd|Symbol(\.for)?|Number|String|Boolean|parseInt|parseFloat|(Weak)?(Map|Set)|RegExp|URL|Date|fileURLToPath|(\w+\.)?merge(Tests|Expects))$/;
const HARMLESS_ROOTS = new Set(['process', 'Math', 'Number', 'Symbol', 'path', 'os']);

/** The parts of a declaration that run when the file is loaded, and that could throw or mutate something. */
export function effectsIn(declaration: Node): Node[] {
  const found: Node[] = [];
  function visit(node: Node): void {
    if (isFunction(node)) return;
    if (isEffect(node)) found.push(node);
    else if (node.type === 'CallExpression' || node.type === 'NewExpression') {
      const callee = unwrap(node.callee);
      if (callee.type === 'MemberExpression' && !namesOf(callee)) visit(callee.object);
      node.arguments.forEach(visit);
    } else if (node.type === 'PropertyDefinition' && !node.static) {
      forEachChild(node, (child) => child !== node.value && visit(child));
    } else forEachChild(node, visit);
  }
  visit(declaration);
  return found;
}

/** Whether binding a name to this value runs no code at all, and whether the binding is hoisted. */
export function bindingOf(value: Node): Unit['binding'] {
  const node = unwrap(value);
  if (node.type === 'FunctionDeclaration') return 'hoisted';
  if (node.type !== 'ClassDeclaration') return isFunction(node) || isLiteral(node) ? 'ordered' : undefined;
  const isEvaluated = (member: Node): boolean =>
    ('computed' in member && member.computed) ||
    (member.type === 'PropertyDefinition' && member.static && member.value !== null && !isLiteral(member.value));
  return node.superClass || node.body.body.some(isEvaluated) ? undefined : 'ordered';
}

function isEffect(node: Node): boolean {
  switch (node.type) {
    case 'CallExpression':
    case 'NewExpression': {
      const callee = unwrap(node.callee);
      // Linking checks whether this `extend` is Playwright's.
      if (callee.type === 'MemberExpression' && !callee.computed && callee.property.name === 'extend') return false;
      return !HARMLESS_CALL.test(namesOf(callee)?.join('.') ?? '');
    }
    // Reading a member may run a getter, or throw if the object has become undefined.
    case 'MemberExpression':
      return node.object.type !== 'MetaProperty' && !HARMLESS_ROOTS.has(rootOf(node) ?? '');
    case 'VariableDeclarator':
      return node.id.type !== 'Identifier';
    case 'ClassDeclaration':
    case 'ClassExpression':
      return Boolean(node.decorators?.length) || node.body.body.some(runsOwnClass);
    case 'UnaryExpression':
      return node.operator === 'delete';
    case 'AssignmentExpression':
    case 'AwaitExpression':
    case 'Decorator':
    case 'ImportExpression':
    case 'TaggedTemplateExpression':
    case 'TSModuleDeclaration':
    case 'UpdateExpression':
      return true;
    default:
      return false;
  }
}

/** Static code can reach the rest of its class through `this`, without naming the class. */
function runsOwnClass(member: Node): boolean {
  if (member.type === 'StaticBlock') return true;
  return member.type === 'PropertyDefinition' && member.static && effectsIn(member).length > 0;
}
