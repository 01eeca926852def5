// The mutation check of burn-in's selection, for the tests and for the benchmark.

import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { parseSync, Visitor } from 'oxc-parser';
import { seeded } from './seeded.mjs';

const THROW = "throw new Error('mutant');";

/** One mutant for each function in some files: that file's source, with the function made to throw. */
export function mutantsOf(dir, files) {
  return files.flatMap((file) => {
    const source = readFileSync(path.join(dir, file), 'utf8');
    return bodiesIn(file, source).map((body) => {
      const line = source.slice(0, body.start).split('\n');
      const name = `${file}:${line.length} ${line.at(-1).trim()}`;
      return { file, name, source: beginWith(source, [body], () => THROW) };
    });
  });
}

export function bodiesIn(file, source) {
  const bodies = [];
  const add = ({ body }) => bodies.push(body);
  const visitor = new Visitor({ FunctionDeclaration: add, FunctionExpression: add, ArrowFunctionExpression: add });
  visitor.visit(parseSync(file, source, { preserveParens: true }).program);
  return bodies;
}

/** Puts a statement at the start of each of some functions' bodies. */
export function beginWith(source, bodies, statementFor) {
  return bodies
    .flatMap(({ type, start, end }, index) =>
      type === 'BlockStatement'
        ? [[start + 1, statementFor(index)]]
        : [
            [start, `{ ${statementFor(index)} return `],
            [end, '; }'],
          ],
    )
    .sort(([a], [b]) => b - a)
    .reduce((text, [at, more]) => text.slice(0, at) + more + text.slice(at), source);
}

/**
 * Applies each mutant in turn, runs the whole suite, and compares the tests that it broke with those that burn-in
 * selects. `pwlabs(args, env)` runs the CLI in `dir` and gives its `stdout`. `during` may add to each result.
 */
export async function checkMutants(dir, mutants, pwlabs, during = () => ({})) {
  const failedAnyway = new Set((await failuresIn(dir, pwlabs)).map(({ id }) => id));
  const results = [];
  for (const { file, name, source } of mutants) {
    const original = readFileSync(path.join(dir, file));
    writeFileSync(path.join(dir, file), source);
    const { selected } = JSON.parse((await pwlabs(['burn-in', '--dry-run', '--json'])).stdout);
    const failed = (await failuresIn(dir, pwlabs)).filter(({ id }) => !failedAnyway.has(id));
    const isSelected = ({ spec, title }) =>
      selected.some(({ file, tests }) => file === spec && (!tests || tests.some((each) => titleMatches(each, title))));
    results.push({
      name,
      selectedSpecs: selected.length,
      failedSpecs: new Set(failed.map(({ spec }) => spec)).size,
      missed: failed.filter((test) => !isSelected(test)).map(({ id }) => id),
      ...(await during()),
    });
    writeFileSync(path.join(dir, file), original);
  }
  return results;
}

async function failuresIn(dir, pwlabs) {
  const output = path.join(dir, '.git', 'results.json');
  await pwlabs(['test', '--reporter=json'], { PLAYWRIGHT_JSON_OUTPUT_NAME: output });
  const { config, suites, errors } = JSON.parse(readFileSync(output, 'utf8'));
  rmSync(output);
  if (errors.length > 0) throw new Error(`The suite did not run: ${errors[0].message}`);
  const walk = (suite, file, titles) => [
    ...suite.specs.filter(({ ok }) => !ok).map(({ title }) => ({ file, title: [...titles, title].join(' › ') })),
    ...(suite.suites ?? []).flatMap((inner) => walk(inner, file, [...titles, inner.title])),
  ];
  return suites
    .flatMap((suite) => walk(suite, suite.file, []))
    .map(({ file, title }) => {
      const spec = path.relative(dir, path.join(config.rootDir, file)).replaceAll(path.sep, '/');
      return { spec, title, id: `${spec} › ${title}` };
    });
}

export function titleMatches(shown, title) {
  const parts = shown.split('*').map((part) => part.replace(/[\\^$.+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`^${parts.join('.*')}$`).test(title);
}

/**
 * A suite with its page objects behind one barrel and one fixtures file. Each test opens a page object, and then
 * calls one of its two other methods; some come by it through a hook, or through a fixture that uses another.
 */
export function suiteBehindFixtures({ specs, pages, seed }) {
  const pick = seeded(seed);
  const each = (length, make) => Array.from({ length }, (_, index) => make(index));
  const helpers = Math.ceil(pages / 2);
  const layer = (from, to) =>
    each(to - from, (index) => from + index)
      .map((at) => `  page${at}: async ({}, use) => { await use(new Page${at}()); },`)
      .join('\n');
  const steps = (at) => `page${at}.open(); expect(page${at}.${pick(2) ? 'read' : 'save'}()).toBeDefined();`;
  const bodies = [
    (at) => `test('uses it', ({ page${at} }) => { ${steps(at)} });`,
    (at) => `test('uses it', ({ page${at} }) => { ${steps(at)} });\ntest('uses nothing', () => {});`,
    (at) => `test.describe('hooked', () => {
      test.beforeEach(({ page${at} }) => { ${steps(at)} });
      test('inside', () => {});
    });\ntest('outside', () => {});`,
    (at) => `for (const n of [1]) test(\`flow \${n}\`, ({ flow${at} }) => { expect(flow${at}).toBeDefined(); });`,
  ];
  return Object.fromEntries([
    ['playwright.config.ts', `export default { testDir: 'tests', workers: 2 };`],
    ['support/helpers.ts', each(helpers, (at) => `export function help${at}() { return ${at}; }`).join('\n')],
    [
      'support/index.ts',
      [`export * as helpers from './helpers';`, ...each(pages, (at) => `export * from './page${at}';`)].join('\n'),
    ],
    ...each(pages, (at) => {
      const helper = `help${pick(helpers)}`;
      return [
        `support/page${at}.ts`,
        `import { ${helper} as help } from './helpers';
export class Page${at} {
  open() { return help(); }
  read() { return 'read'; }
  save() { return 'saved'; }
}`,
      ];
    }),
    [
      'support/fixtures.ts',
      `import { test as base, mergeTests } from '@playwright/test';
import { ${each(pages, (at) => `Page${at}`).join(', ')} } from './index';
export { expect } from '@playwright/test';
const first = base.extend({\n${layer(0, pages >> 1)}\n});
const second = base.extend({\n${layer(pages >> 1, pages)}\n});
export const test = mergeTests(first, second).extend({
${each(pages, (at) => `  flow${at}: async ({ page${at} }, use) => use(page${at}.open()),`).join('\n')}
});`,
    ],
    ...each(specs, (at) => [
      `tests/s${at}.spec.ts`,
      `import { expect, test } from '../support/fixtures';\n${bodies[pick(bodies.length)](pick(pages))}\n`,
    ]),
  ]);
}
