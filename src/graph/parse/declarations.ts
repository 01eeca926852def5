// Makes units of declarations. `const a = 1, b = load();` gives the units `a` and `b`, and adds `load()` to EFFECTS.

import type { Node, VariableDeclarator } from 'oxc-parser';
import { boundNames, contains, entriesOf, isFunction, namesOf, requiredBy, unwrap } from '../../shared/code/syntax.js';
import { goesTo, nameOfKey } from '../members/escapes.js';
import { ANY_EXPORT, EFFECTS, exportKey } from '../model.js';
import type { ModuleBuilder } from './builder.js';
import { bindingOf, effectsIn } from './effects.js';
import { addExtension } from './extension.js';
import { addOwner } from './owners.js';
import { stateKindOf } from './state.js';

/** Gives the declared names; undefined for a statement that is not a declaration. */
export function addDeclaration(builder: ModuleBuilder, node: Node): string[] | undefined {
  switch (node.type) {
    case 'VariableDeclaration':
      return node.declarations.flatMap((declarator) => addVariable(builder, node.kind, declarator));
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
    case 'TSEnumDeclaration':
    case 'TSModuleDeclaration': {
      const name = (node.id && namesOf(node.id)?.[0]) ?? 'default';
      addValue(builder, name, node);
      if (node.type === 'ClassDeclaration' && node.body.body.some(isStaticField)) builder.variables.set(name, node);
      return [name];
    }
    case 'TSImportEqualsDeclaration': {
      const { moduleReference, id, importKind } = node;
      if (importKind === 'type') return [];
      if (moduleReference.type !== 'TSExternalModuleReference') return undefined;
      builder.alias(id.name, { from: moduleReference.expression.value, path: [] });
      builder.module.requests.push({ specifier: moduleReference.expression.value, bare: false });
      return [id.name];
    }
    default:
      return undefined;
  }
}

/** Makes the unit of a value that is bound once: a constant, a class, an export. */
export function addValue(builder: ModuleBuilder, key: string, value: Node): void {
  const names = namesOf(value);
  const required = requiredBy(value);
  if (required) {
    builder.alias(key, required, 'ordered');
    builder.module.requests.push({ specifier: required.from, bare: false });
    return;
  }
  if (names && !/^(import|__dirname|__filename)$/.test(names[0] ?? '')) builder.alias(key, { path: names });
  else if (!addExtension(builder, key, value)) {
    builder.addConstant(key, value);
    const unit = addOwner(builder, key, value)
      ? builder.add(key)
      : builder.addIn(key, { sinks: [goesTo(nameOfKey(key))], isWhole: true }, value);
    unit.stateKind = stateKindOf(unwrap(value));
    unit.binding = bindingOf(value);
    // A function that is called as `exports.a()` reaches the other exports through `this`.
    if (usesThis(unwrap(value))) unit.refs.add('exports');
  }
  addEffects(builder, value);
}

/** Reads `exports.a = …` and `module.exports = …`. */
export function addCommonJsExport(builder: ModuleBuilder, statement: Node): boolean {
  if (statement.type === 'TSExportAssignment') return addExports(builder, statement.expression);
  const node = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
  if (node?.type !== 'AssignmentExpression' || node.operator !== '=') return false;
  const target = /^(?:module\.exports|exports(?=\.))(?:\.([^.]+))?$/.exec(namesOf(node.left)?.join('.') ?? '');
  if (!target) return false;
  if (target[1] === undefined) return addExports(builder, node.right);
  addExport(builder, target[1], node.right);
  return true;
}

/** The effects get no sinks here, since the declaration's own unit records where their values go. */
function addEffects(builder: ModuleBuilder, declaration: Node): void {
  for (const effect of effectsIn(declaration)) builder.addIn(EFFECTS, { sinks: [] }, effect);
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

function addExports(builder: ModuleBuilder, object: Node): true {
  const entries = entriesOf(object);
  // The assignment drops any earlier exports, so its position matters even though no unit changes with it.
  builder.module.parts.push({ key: 'module.exports', fingerprint: '' });
  for (const [name, value] of entries ?? []) {
    addExport(builder, name, value);
    if (value.type === 'Identifier') builder.add(exportKey(name)).binding = 'ordered';
  }
  if (!entries) addValue(builder, ANY_EXPORT, object);
  return true;
}

function addExport(builder: ModuleBuilder, name: string, value: Node): void {
  // An export that is assigned twice is no longer a plain alias or extension.
  if (builder.module.units.has(exportKey(name))) builder.add(EFFECTS, `${name} again`, value);
  else addValue(builder, exportKey(name), value);
}

function addVariable(builder: ModuleBuilder, kind: string, declarator: VariableDeclarator): string[] {
  const { id, init } = declarator;
  const names = boundNames(id);
  if (kind === 'const' && init && addAliases(builder, declarator, init)) return names;

  for (const name of names) builder.variables.set(name, init ? unwrap(init) : undefined);
  if (kind === 'const' && init && id.type === 'Identifier') addValue(builder, id.name, init);
  else {
    for (const name of names) {
      const unit = builder.add(name, kind, declarator);
      if (id.type !== 'Identifier') unit.stateKind = 'made';
      else unit.stateKind = init ? stateKindOf(unwrap(init)) : undefined;
      if (id.type === 'Identifier') unit.binding = init ? bindingOf(init) : 'ordered';
    }
    addEffects(builder, declarator);
  }
  return names;
}

/** Reads `const a = require('b')`, and `const { a } = b` where `b` is required or named. */
function addAliases(builder: ModuleBuilder, declarator: VariableDeclarator, init: Node): boolean {
  const required = requiredBy(init);
  if (required && declarator.id.type === 'Identifier') {
    addValue(builder, declarator.id.name, init);
    return true;
  }
  const [source, entries] = [required ?? { path: namesOf(init) }, entriesOf(declarator.id)];
  if (!source.path || !entries?.every(([, value]) => value.type === 'Identifier')) return false;
  for (const [name, value] of entries)
    builder.alias(boundNames(value).join(), { ...source, path: [...source.path, name] }, required && 'ordered');
  if (required) builder.module.requests.push({ specifier: required.from, bare: entries.length === 0 });
  else builder.add(EFFECTS, declarator);
  return true;
}
