import type { Node, VariableDeclarator } from 'oxc-parser';
import { boundNames, contains, entriesOf, isFunction, namesOf, requiredBy, unwrap } from '../../shared/code/syntax.js';
import { goesTo, nameOfKey } from '../members/fates.js';
import { ANY_EXPORT, EFFECTS, exportKey } from '../model.js';
import type { Draft } from './draft.js';
import { effectsIn } from './effects.js';
import { addExtension } from './extension.js';
import { addOwner } from './owners.js';
import { kindOfValue } from './state.js';

/** Makes units of a declaration, and gives the names that it declares; undefined for any other statement. */
export function addDeclaration(draft: Draft, node: Node): string[] | undefined {
  switch (node.type) {
    case 'VariableDeclaration':
      return node.declarations.flatMap((declarator) => addVariable(draft, node.kind, declarator));
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
    case 'TSEnumDeclaration':
    case 'TSModuleDeclaration': {
      const name = (node.id && namesOf(node.id)?.[0]) ?? 'default';
      addValue(draft, name, node);
      if (node.type === 'ClassDeclaration' && node.body.body.some(isStaticField)) draft.variables.set(name, node);
      return [name];
    }
    case 'TSImportEqualsDeclaration': {
      const { moduleReference, id, importKind } = node;
      if (importKind === 'type') return [];
      if (moduleReference.type !== 'TSExternalModuleReference') return undefined;
      draft.alias(id.name, { from: moduleReference.expression.value, path: [] });
      draft.module.requests.push({ specifier: moduleReference.expression.value, bare: false });
      return [id.name];
    }
    default:
      return undefined;
  }
}

/** Makes the unit of something that is bound once: a constant, a class, an export. */
export function addValue(draft: Draft, key: string, value: Node): void {
  const names = namesOf(value);
  const required = requiredBy(value);
  if (required) {
    draft.alias(key, required);
    draft.module.requests.push({ specifier: required.from, bare: false });
    return;
  }
  if (names && !/^(import|__dirname|__filename)$/.test(names[0] ?? '')) draft.alias(key, { path: names });
  else if (!addExtension(draft, key, value)) {
    draft.addConstant(key, value);
    const unit = addOwner(draft, key, value)
      ? draft.add(key)
      : draft.addIn(key, { fates: [goesTo(nameOfKey(key))], isWhole: true }, value);
    unit.holds = kindOfValue(unwrap(value));
    // Called as a member of the module's exports, a function reaches the others through `this`.
    if (usesThis(unwrap(value))) unit.refs.add('exports');
  }
  addEffects(draft, value);
}

/** Reads `exports.a = …` and `module.exports = …`. */
export function addCommonJsExport(draft: Draft, statement: Node): boolean {
  if (statement.type === 'TSExportAssignment') return addExports(draft, statement.expression);
  const node = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
  if (node?.type !== 'AssignmentExpression' || node.operator !== '=') return false;
  const target = /^(?:module\.exports|exports(?=\.))(?:\.([^.]+))?$/.exec(namesOf(node.left)?.join('.') ?? '');
  if (!target) return false;
  if (target[1] === undefined) return addExports(draft, node.right);
  addExport(draft, target[1], node.right);
  return true;
}

/** What becomes of their values shows in the declaration's own unit. */
function addEffects(draft: Draft, declaration: Node): void {
  for (const effect of effectsIn(declaration)) draft.addIn(EFFECTS, { fates: [] }, effect);
}

function usesThis(value: Node): boolean {
  return (
    isFunction(value) &&
    value.type !== 'ArrowFunctionExpression' &&
    contains(value, ({ type }) => type === 'ThisExpression')
  );
}

function isStaticField(member: Node): boolean {
  return member.type === 'PropertyDefinition' && member.static;
}

function addExports(draft: Draft, object: Node): true {
  const entries = entriesOf(object);
  for (const [name, value] of entries ?? []) addExport(draft, name, value);
  if (!entries) addValue(draft, ANY_EXPORT, object);
  return true;
}

function addExport(draft: Draft, name: string, value: Node): void {
  // Assigned twice, it is no plain alias or extension any more.
  if (draft.module.units.has(exportKey(name))) draft.add(EFFECTS, `${name} again`, value);
  else addValue(draft, exportKey(name), value);
}

function addVariable(draft: Draft, kind: string, declarator: VariableDeclarator): string[] {
  const { id, init } = declarator;
  const names = boundNames(id);
  if (kind === 'const' && init && addAliases(draft, declarator, init)) return names;

  for (const name of names) draft.variables.set(name, init ? unwrap(init) : undefined);
  if (kind === 'const' && init && id.type === 'Identifier') addValue(draft, id.name, init);
  else {
    for (const name of names)
      draft.add(name, kind, declarator).holds =
        id.type !== 'Identifier' ? 'made' : init ? kindOfValue(unwrap(init)) : undefined;
    addEffects(draft, declarator);
  }
  return names;
}

/** Reads `const a = require('b')`, and `const { a } = b` where `b` is required or named. */
function addAliases(draft: Draft, declarator: VariableDeclarator, init: Node): boolean {
  const required = requiredBy(init);
  if (required && declarator.id.type === 'Identifier') {
    addValue(draft, declarator.id.name, init);
    return true;
  }
  const [source, entries] = [required ?? { path: namesOf(init) }, entriesOf(declarator.id)];
  if (!source.path || !entries?.every(([, value]) => value.type === 'Identifier')) return false;
  for (const [name, value] of entries)
    draft.alias(boundNames(value).join(), { ...source, path: [...source.path, name] });
  if (required) draft.module.requests.push({ specifier: required.from, bare: entries.length === 0 });
  else draft.add(EFFECTS, declarator);
  return true;
}
