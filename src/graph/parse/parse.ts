// Splits a file into units. `import { a } from './a'; export const b = () => a(); start();` gives the units `a`, `b`
// and `export b`, and EFFECTS with `start()`.

import type { ImportDeclaration, Node, ParseResult } from 'oxc-parser';
import { parseSync } from '../../shared/code/oxc.js';
import { TOO_DEEP, whyNotToParse } from '../../shared/code/source-limit.js';
import {
  boundNames,
  contains,
  forEachChild,
  isErased,
  isFunction,
  nameOf,
  requiredBy,
} from '../../shared/code/syntax.js';
import { EFFECTS, emptyModule, exportKey, type Module, starKey } from '../model.js';
import { constantAt } from '../paths/evaluate.js';
import { reference } from '../paths/text.js';
import { ModuleBuilder } from './builder.js';
import { addCommonJsExport, addDeclaration, addValue } from './declarations.js';
import { fingerprintOf } from './fingerprint.js';
import { addSharedState } from './state.js';
import { addTestStatement, closeScope, rootScope, type Scope } from './tests.js';

const SPECIFIERS = /\b(?:from|import|require)\s*\(?\s*['"`]([^'"`\n]+)['"`]/g;

export interface ParseOptions {
  /** Read the file's calls of `test` and `test.describe`. */
  isTestFile: boolean;
  /** The file will be compared with another version of itself. */
  withFingerprints: boolean;
}

export function parseModule(file: string, source: string, options: ParseOptions): Module {
  const pastLimit = whyNotToParse(source);
  if (pastLimit) return unparsed(source, pastLimit);
  try {
    return readModule(file, source, options);
  } catch (error) {
    if (error instanceof RangeError) return unparsed(source, TOO_DEEP);
    throw error;
  }
}

/** A file that counts as one whole. A search of its text still finds its imports. */
function unparsed(source: string, why: string): Module {
  const requests = [...source.matchAll(SPECIFIERS)].map(([, specifier = '']) => ({ specifier, bare: true }));
  return { ...emptyModule(), requests, unparsed: why };
}

function readModule(file: string, source: string, { isTestFile, withFingerprints }: ParseOptions): Module {
  const isTypeScript = /\.[cm]?tsx?$/.test(file);
  const result = parseSync(file, source, {
    lang: isTypeScript ? (file.endsWith('x') ? 'tsx' : 'ts') : 'jsx',
    sourceType: /\.c?jsx?$/.test(file) && !/^\s*(import|export)\b(?!\s*\()/m.test(source) ? 'commonjs' : 'module',
    preserveParens: false,
    // For example a name that is declared twice. Only an edited file can have a new error.
    showSemanticErrors: withFingerprints,
  });
  const isBadPattern = (node: Node): boolean => 'regex' in node && node.value === null;
  if (result.errors.length > 0 || (withFingerprints && contains(result.program, isBadPattern)))
    return unparsed(source, 'a syntax error');

  const builder = new ModuleBuilder(file, withFingerprints);
  const { body } = result.program;
  addStatements(builder, body, isTestFile ? rootScope(builder) : undefined);
  if (withFingerprints) builder.add(EFFECTS, pragmasIn(result));
  addSharedState(builder);
  addImports(builder, body, isTypeScript);
  if (withFingerprints) {
    const statements = body.filter((node) => node.type !== 'ImportDeclaration');
    builder.module.loadFingerprint = fingerprintOf(statements, false) + JSON.stringify(builder.module.requests);
  }
  builder.module.isEager = isEager(builder.module, body);
  addMentionedPaths(builder.module);
  return builder.module;
}

/** Splits some statements, such as a function's body, into units with fingerprints. Every import is kept. */
export function moduleOfStatements(file: string, body: readonly Node[]): Module {
  const builder = new ModuleBuilder(file, true);
  addStatements(builder, body);
  addImports(builder, body, false);
  return builder.module;
}

function addStatements(builder: ModuleBuilder, body: readonly Node[], scope?: Scope): void {
  const types = typeNamesIn(body);
  for (const statement of body) {
    if (isErased(statement) || statement.type === 'ImportDeclaration') continue;
    const isRead =
      addExports(builder, statement, types) ||
      addDeclaration(builder, statement) ||
      addCommonJsExport(builder, statement) ||
      addBareRequire(builder, statement) ||
      (scope && addTestStatement(builder, scope, statement));
    if (!isRead) builder.add(EFFECTS, statement);
  }
  if (scope) closeScope(builder, scope);
}

function addExports(builder: ModuleBuilder, node: Node, types: ReadonlySet<string>): boolean {
  const { requests, stars } = builder.module;
  if (!node.type.startsWith('Export')) return false;
  if ('exportKind' in node && node.exportKind === 'type') return true;
  if (node.type === 'ExportAllDeclaration') {
    const from = node.source.value;
    requests.push({ specifier: from, bare: false });
    if (!node.exported) stars.push(from);
    builder.alias(
      node.exported ? exportKey(nameOf(node.exported) ?? '') : starKey(from),
      { from, path: [] },
      'hoisted',
    );
  } else if (node.type === 'ExportDefaultDeclaration' && !isErased(node.declaration)) {
    const [name] = addDeclaration(builder, node.declaration) ?? [];
    if (name) builder.alias(exportKey('default'), { path: [name] });
    else addValue(builder, exportKey('default'), node.declaration);
  } else if (node.type === 'ExportNamedDeclaration') {
    const { declaration, source, specifiers } = node;
    const names = declaration && !isErased(declaration) ? addDeclaration(builder, declaration) : [];
    if (!names) return false;
    for (const name of names) builder.alias(exportKey(name), { path: [name] }, 'hoisted');
    const values = specifiers.filter(
      ({ exportKind, local }) => exportKind !== 'type' && (source || !types.has(nameOf(local) ?? '')),
    );
    for (const { exported, local } of values) {
      builder.alias(exportKey(nameOf(exported) ?? ''), { from: source?.value, path: [nameOf(local) ?? ''] }, 'hoisted');
    }
    if (source && (values.length > 0 || specifiers.length === 0))
      requests.push({ specifier: source.value, bare: false });
  }
  return true;
}

function addBareRequire(builder: ModuleBuilder, statement: Node): boolean {
  const required = statement.type === 'ExpressionStatement' ? requiredBy(statement.expression) : undefined;
  if (!required) return false;
  builder.module.requests.push({ specifier: required.from, bare: true });
  // Unlike an import, the call runs between the statements around it.
  builder.add(EFFECTS, `require ${required.from}`);
  return true;
}

/** Imports are added last, since TypeScript drops an import that only types use. */
function addImports(builder: ModuleBuilder, body: readonly Node[], dropsUnused: boolean): void {
  const imports = body.filter((node): node is ImportDeclaration => node.type === 'ImportDeclaration');
  const used = new Set<string>();
  for (const { refs, alias, extension, uses = [] } of builder.module.units.values()) {
    for (const ref of refs) used.add(ref.split('.', 1)[0] ?? '');
    if (alias && !alias.from) used.add(alias.path[0] ?? '');
    for (const [name = ''] of extension?.bases ?? []) used.add(name);
    for (const { runner } of uses) used.add(runner);
  }
  const requests = imports.flatMap(({ importKind, source: { value: from }, specifiers }) => {
    const kept = specifiers.filter(({ local }) => used.has(local.name) || !dropsUnused);
    const values = kept.filter((each) => each.type !== 'ImportSpecifier' || each.importKind !== 'type');
    if (importKind === 'type' || (specifiers.length > 0 && values.length === 0)) return [];
    for (const each of values) {
      const name = each.type === 'ImportSpecifier' ? nameOf(each.imported) : 'default';
      const path = each.type === 'ImportNamespaceSpecifier' ? [] : [name ?? ''];
      builder.alias(each.local.name, { from, path }, 'hoisted');
    }
    return { specifier: from, bare: specifiers.length === 0 };
  });
  builder.module.requests.unshift(...requests);
}

/** Whether an imported value is read while the file loads. The result of `require` always is. */
function isEager({ units }: Module, body: readonly Node[]): boolean {
  function readsImport(node: Node): boolean {
    if (node.type === 'Identifier') return node.name === 'require' || units.get(node.name)?.alias?.from !== undefined;
    if (isFunction(node) || node.type === 'ImportDeclaration' || node.type === 'ExportSpecifier') return false;
    if (node.type === 'PropertyDefinition' && !node.static) return false;
    let found = node.type === 'TSExternalModuleReference';
    forEachChild(node, (child) => {
      found ||= readsImport(child);
    });
    return found;
  }
  return body.some((statement) => !isErased(statement) && readsImport(statement));
}

/** A constant that is used whole may name a file. So may an import, which may be a constant. */
function addMentionedPaths({ units, constants }: Module): void {
  for (const unit of units.values()) {
    const mentions = [...(unit.mentions ?? [])].map((mention) => mention.split('.'));
    const known = mentions.filter((names) => units.get(names[0] ?? '')?.alias || constantAt(constants, names));
    if (known.length > 0) unit.paths = [...(unit.paths ?? []), ...known.map(reference)];
    unit.mentions = undefined;
  }
}

/** The names that are types and nothing else, as far as this file shows. */
function typeNamesIn(body: readonly Node[]): Set<string> {
  const declarations = body.map((node) => (node.type === 'ExportNamedDeclaration' && node.declaration) || node);
  const isType = (node: Node): boolean =>
    node.type === 'TSInterfaceDeclaration' || node.type === 'TSTypeAliasDeclaration';
  const types = new Set(declarations.filter(isType).flatMap(declaredNames));
  if (types.size > 0)
    for (const name of declarations.filter((node) => !isType(node)).flatMap(declaredNames)) types.delete(name);
  return types;
}

function declaredNames(node: Node): string[] {
  if (node.type === 'VariableDeclaration') return node.declarations.flatMap(({ id }) => boundNames(id));
  if (node.type === 'ImportDeclaration') return node.specifiers.map(({ local }) => local.name);
  return 'id' in node && node.id ? boundNames(node.id) : [];
}

/** The comments that change how JSX is compiled. */
function pragmasIn({ comments }: ParseResult): string {
  return comments.flatMap(({ value }) => value.match(/@jsx\w*\s+\S+/g) ?? []).join();
}
