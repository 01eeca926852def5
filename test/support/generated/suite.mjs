// The generative check of burn-in, for the tests and for the benchmark: make a suite, break one file, run it all,
// and see that burn-in came to the same result for every test that fails, and left the unrelated tests out.
import { existsSync, mkdirSync, readFileSync, readlinkSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { seeded } from '../seeded.mjs';
import { BLOCKS, NODE } from './blocks.mjs';

const KINDS = Object.keys(BLOCKS);
const SPECS = ['tests/a.spec.ts', 'tests/b.spec.ts', 'tests/sub/c.spec.ts'];

/** A test notes its result and does not throw, since each failure would cost a new worker and lose its state. */
const CHECK = `export async function check(title, read) {
  let seen = 'bad';
  try { seen = String(await read()); } catch {}
  require('node:fs').appendFileSync(process.env.RESULTS, JSON.stringify([title, /good/.test(seen) && !/bad/.test(seen)]) + '\\n');
}`;

/** A suite of five different blocks. The first is the one to break; its kind goes round with the seed. */
export function generateSuite(seed) {
  // Near seeds begin with near numbers.
  const pick = seeded(Math.imul(seed, 0x9e3779b1) >>> 0);
  const choose = (options) => options[pick(options.length)];
  const kinds = new Set([KINDS[seed % KINDS.length]]);
  while (kinds.size < 5) kinds.add(choose(KINDS));
  const blocks = [...kinds].map((kind, index) => {
    const spec = choose(SPECS);
    const [id, specDir] = [`k${index}`, path.posix.dirname(spec)];
    const to = (file) => path.posix.relative(specDir, file);
    return { id, spec, ...BLOCKS[kind]({ id, choose, to, spec, specDir }) };
  });

  const all = (key) => blocks.flatMap((block) => block[key] || []);
  const titlesIn = (spec) => [
    ...blocks
      .filter((block) => block.spec === spec)
      .flatMap(({ id, tests }) => tests.map((_, index) => `${id} ${index}`)),
    path.basename(spec, '.spec.ts'),
  ];
  const specSource = (spec) => {
    const own = blocks.filter((block) => block.spec === spec);
    const lib = path.posix.relative(path.posix.dirname(spec), 'lib');
    const tests = own.flatMap(({ id, tests, wants = '' }) =>
      tests.map((read, index) => {
        const details = choose(['', `{ tag: '@Smoke Test' }, `]);
        return `test('${id} ${index}', ${details}({ ${wants} }) => check('${id} ${index}', () => ${read}));`;
      }),
    );
    return [
      `${NODE} import { test } from '${lib}/fixtures'; import { check } from '${lib}';`,
      ...own.map(({ head = '' }) => head),
      ...tests,
      `test('${path.basename(spec, '.spec.ts')}', () => check('${path.basename(spec, '.spec.ts')}', () => 'good'));`,
    ].join('\n');
  };
  const files = Object.assign(
    {
      'playwright.config.ts': `${NODE} ${all('config').join('\n')} export default { testDir: 'tests', workers: 1, webServer: [${all('servers')}], ${all('options')} };`,
      'lib/index.ts': `export * from './check'; ${all('barrel').join(' ')}`,
      'lib/check.ts': CHECK,
      'lib/places.ts': `${NODE} export const ROOT = path.join(__dirname, '..'); export const findRoot = () => process.env.PWD_NOT_SET || ROOT;`,
      'lib/fixtures.ts': `import { test as base } from '@playwright/test'; ${all('fixturesHead').join(' ')} export const test = base.extend({ ${all('fixtures')} });`,
    },
    ...SPECS.map((spec) => ({ [spec]: specSource(spec) })),
    ...all('files'),
  );
  return {
    seed,
    kind: [...kinds][0],
    files,
    links: Object.assign({}, ...all('links')),
    titles: Object.fromEntries(SPECS.map((spec) => [spec, titlesIn(spec)])),
    // A profile matters only to a change in a server's code.
    isRecorded: Boolean(blocks[0].servers) && blocks.some((block) => block.isRecorded),
    affectsAll: Boolean(blocks[0].affectsAll),
    broken: choose(blocks[0].breaks),
  };
}

/**
 * Checks one suite, whose `files` are in the repository at `dir`. `tools` has `commit()`, and `playwright(args, env)`
 * and `pwlabs(args, env)`, which give a `code` and an `output`. With `select()`, which gives a selection, no burn-in
 * is run, and each selected test counts with its result in the whole suite.
 */
export async function checkSuite(dir, suite, { commit, playwright, pwlabs, select }) {
  const { links, titles, isRecorded, affectsAll, broken } = suite;
  for (const [link, target] of Object.entries(links)) {
    mkdirSync(path.dirname(path.join(dir, link)), { recursive: true });
    symlinkSync(target, path.join(dir, link));
    await commit();
  }

  const resultsOf = async (run, args) => {
    const file = path.join(dir, '.git', args[0]);
    const { code, output } = await run(args, { RESULTS: file });
    const lines = existsSync(file) ? readFileSync(file, 'utf8').trim().split('\n') : [];
    return { code, output, passed: new Map(lines.map((line) => JSON.parse(line))) };
  };
  if (isRecorded) {
    const { code, output } = await pwlabs(['test', '--record'], { RESULTS: path.join(dir, '.git', 'record') });
    if (code !== 0) throw new Error(`Recording exited ${code}:\n${output}`);
  }
  applyEdit(path.join(dir, broken[0]), broken[1], broken[2], Object.hasOwn(links, broken[0]));
  const whole = await resultsOf(playwright, ['test']);
  const selected = (await select?.())?.selected.flatMap(({ file, tests }) => tests ?? titles[file]);
  const burnIn = selected
    ? { code: 0, passed: new Map([...whole.passed].filter(([title]) => selected.includes(title))) }
    : await resultsOf(pwlabs, ['burn-in', '--repeat-each=1']);

  const failing = [...whole.passed].flatMap(([title, passed]) => (passed ? [] : title));
  const stray = failing.filter((title) => !title.startsWith('k0 '));
  if (stray.length > 0) throw new Error(`Tests fail that were not broken: ${stray}`);
  // A suite that does not load has no results, and burn-in must fail in the same way.
  const loads = whole.code === 0;
  if (loads && burnIn.code !== 0) throw new Error(`Burn-in exited ${burnIn.code}:\n${burnIn.output}`);
  return {
    isBroken: failing.length > 0 || !loads,
    missed: loads
      ? failing.filter((title) => burnIn.passed.get(title) !== false)
      : burnIn.code === 1
        ? []
        : ['loading'],
    falseAlarms: [...burnIn.passed].flatMap(([title, passed]) => (!passed && whole.passed.get(title) ? title : [])),
    needless: affectsAll ? [] : [...burnIn.passed.keys()].filter((title) => !title.startsWith('k0 ')),
    ran: burnIn.passed.size,
    total: whole.passed.size,
  };
}

function applyEdit(file, from, to, isLink) {
  const before = isLink ? readlinkSync(file) : from === '' ? '' : readFileSync(file, 'utf8');
  if (from !== null && !before.includes(from)) throw new Error(`${file} has no ${from}`);
  rmSync(file, { force: true });
  if (isLink) symlinkSync(before.replace(from, to), file);
  else if (from !== null) writeFileSync(file, before.replace(from, to));
}

export const KIND_COUNT = KINDS.length;
