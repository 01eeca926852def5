// Generated specs run the files that they were made from, and import none of them. With
// `testDir: generate({ steps: 'steps/*.ts' })` in the Playwright config, `steps/cart.ts` and all that it uses select them.

import path from 'node:path';
import type { Node } from 'oxc-parser';
import { withConstants } from '../../graph/paths/constants.js';
import { evaluate, stringExpressionOf } from '../../graph/paths/evaluate.js';
import { pathPatternOf, regExpSourceOf } from '../../graph/paths/pattern.js';
import { parseSync } from '../../shared/code/oxc.js';
import { forEachChild, isFunction, namesOf, unwrap } from '../../shared/code/syntax.js';
import { contentOf, filesUnder, isFile } from '../../shared/system/files.js';
import { isSource, isWithin, relativePosix } from '../../shared/system/paths.js';
import type { Hit, Tie } from '../hits.js';
import type { Inputs } from '../inputs.js';
import { matcherOf } from '../patterns.js';
import type { ProjectSources } from '../sources.js';
import { allTestFiles } from '../suite.js';
import { codeHits } from './code.js';

const GENERATED = /^\s*(\/\/|\/\*)[\s*]*.*\b(auto)?generated\b/i;
/** These take the config itself, or a module. */
const GENERATES_NOTHING = /^(defineConfig|withPwlabs|require|resolve)$/;

/** Ties the files that the Playwright config hands to a function to the projects whose specs say that they are generated. */
export function generatedTies({ suite, settings, changes, sources }: Inputs): Tie[] {
  const { playwrightConfig, configDir, projects } = suite;
  const isGenerated = (file: string): boolean => GENERATED.test(contentOf(file) ?? '');
  const specs = [...new Set(projects.flatMap(({ files }) => (files.every(isGenerated) ? files : [])))];
  if (!playwrightConfig || specs.length === 0) return [];

  const { nameOf } = sources;
  const [testFiles, isDocumentation] = [allTestFiles(suite), matcherOf(settings.skipUnlessTied)];
  const changed = changes.map(({ file }) => file);
  const named = [...new Set(withImports(playwrightConfig, sources).flatMap((file) => argumentsIn(file, sources)))]
    .flatMap((text) => filesMatching(text, configDir, suite.root, changed))
    .filter((file) => !testFiles.has(file) && !isDocumentation(file));
  const hitsFor = (why: readonly string[], files: readonly string[]): Hit[] =>
    files.map((file) => ({ file, why: [...why, 'a source of generated specs', nameOf(file)], distance: why.length }));

  const code = codeHits(sources, { testFiles: new Set(), scripts: named.filter(isSource) }, 'file');
  const data = changed.filter((file) => !isSource(file) && named.includes(file));
  return [
    { from: code.from, hits: code.hits.slice(0, 1).flatMap(({ why }) => hitsFor(why, specs)) },
    ...data.map((file) => {
      const madeFromIt = specs.filter((spec) => contentOf(spec)?.includes(path.basename(file)));
      return { from: [file], hits: hitsFor([nameOf(file)], madeFromIt.length > 0 ? madeFromIt : specs) };
    }),
  ];
}

function withImports(entry: string, sources: ProjectSources): string[] {
  const found = new Set([entry]);
  for (const importer of found) {
    for (const { specifier } of sources.moduleOf(importer).requests) {
      const { file } = sources.resolve(specifier, importer);
      if (file && isSource(file)) found.add(file);
    }
  }
  return [...found].filter((file) => !sources.moduleOf(file).unparsed);
}

/** The strings that a file passes to functions, at any depth of objects, lists and constants. */
function argumentsIn(file: string, sources: ProjectSources): string[] {
  const context = { file, locals: undefined };
  const variables = new Map<string, Node>();
  const passed = new Set<Node>();
  function findCalls(node: Node): void {
    if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init)
      variables.set(node.id.name, node.init);
    const isCall = node.type === 'CallExpression' && !stringExpressionOf(node, context);
    if (isCall && !GENERATES_NOTHING.test(namesOf(node.callee)?.at(-1) ?? ''))
      for (const argument of node.arguments) passed.add(argument);
    forEachChild(node, findCalls);
  }
  findCalls(parseSync(file, contentOf(file) ?? '').program);

  const texts: string[] = [];
  for (const each of passed) {
    const node = unwrap(each);
    const value = node.type === 'Identifier' ? variables.get(node.name) : undefined;
    if (value) passed.add(value);
    else if (node.type === 'Property') passed.add(node.value);
    else if (node.type === 'ConditionalExpression') passed.add(node.consequent).add(node.alternate);
    else if (node.type === 'Literal' || namesOf(node) || stringExpressionOf(node, context))
      texts.push(...evaluate(node, context));
    else if (!isFunction(node)) forEachChild(node, (child) => passed.add(child));
  }
  return texts.flatMap((text) => withConstants(sources, text, file));
}

/** The files that a path, a folder or a glob names. Those that are `changed` count even where they are deleted. */
function filesMatching(text: string, dir: string, root: string, changed: readonly string[]): string[] {
  const target = path.resolve(dir, pathPatternOf(text)?.path ?? '.');
  const namesSomething = /[\p{L}\p{N}]/u.test(path.relative(dir, target));
  if (!namesSomething || !isWithin(root, target)) return [];
  const pattern = new RegExp(`^${regExpSourceOf(relativePosix(root, target))}(/|$)`, 's');
  const start = target.replace(/[^\\/]*[\0*].*/s, '').replace(/[\\/]$/, '');
  const files = new Set([...(isFile(start) ? [start] : filesUnder(start)), ...changed]);
  return [...files].filter((file) => pattern.test(relativePosix(root, file)));
}
