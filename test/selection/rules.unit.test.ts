import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { planShard } from '../../src/burn-in/plan/shard.js';
import { sample, shareOf } from '../../src/selection/sample.js';
import { PROFILE, profileOf } from '../profile/support.js';
import { createProject } from '../support/project.js';
import { edit, selectAfter, selectIn, spec, TEST } from './support.js';

const files = { 'src/app.ts': 'run(1);', 'tests/cart/a.spec.ts': spec(), 'tests/b.spec.ts': spec() };
const APP = { 'src/app.ts': 'run(2);' };

describe('skip patterns', () => {
  test('skip only documentation by default', async () => {
    const edits = { 'docs/a.md': '.', LICENSE: '.', 'src/config.ts': 'a();', 'notes.txt': '.' };
    expect(await selectAfter(files, edits)).toMatchObject({
      skipped: [{ file: 'LICENSE' }, { file: 'docs/a.md', why: 'matches **/*.md' }],
      untraced: ['notes.txt', 'src/config.ts'],
    });
  });

  test('can take files back, and warn when they hide a changed spec', async () => {
    const edits = { 'tests/cart/a.spec.ts': spec('', '1;'), 'tests/b.spec.ts': spec('', '1;') };
    expect(await selectAfter(files, edits, { burnIn: { skipBurnInPatterns: ['./tests/', '!**/b.*'] } })).toMatchObject({
      picked: ['b'],
      warnings: [expect.stringContaining('hides a changed spec, tests/cart/a.spec.ts')],
    });
  });
});

describe('a file that no code ties to a spec', () => {
  test('selects the specs of its trigger', async () => {
    expect(await selectAfter(files, APP, { burnIn: { triggers: { 'src/**': ['tests/cart/**'] } } })).toMatchObject({
      selected: [{ why: ['src/app.ts', 'trigger src/**', 'tests/cart/a.spec.ts'] }],
      untraced: [],
    });
  });

  test('stays untraced, with a warning, when its trigger names no spec', async () => {
    expect(await selectAfter(files, APP, { burnIn: { triggers: { 'src/**': ['test/**'] } } })).toMatchObject({
      untraced: ['src/app.ts'],
      warnings: [expect.stringContaining('names no spec')],
    });
  });

  test('selects everything under untraced: "all", and is still listed', async () => {
    const result = await selectAfter(files, APP, { burnIn: { untraced: 'all' } });
    expect(result).toMatchObject({ picked: ['b', 'a'], untraced: ['src/app.ts'] });
  });

  test('selects the tests that a recording gives: a serial group whole, and the file of a renamed test', async () => {
    const three = `${TEST} test('x', () => {}); test.describe.serial('s', () => { test('y', () => {}); test('z', () => {}); });`;
    const loadedApp = { one: [['x']], serial: [['s', 'z']], renamed: [['old']], deleted: [['x']] };
    const recorded = Object.entries(loadedApp).flatMap(([name, titles]) => [
      ...titles.map((title) => ({ spec: `tests/${name}.spec.ts`, title, loaded: '0' })),
      ...[['x'], ['s', 'y'], ['s', 'z']]
        .filter((title) => `${title}` !== `${titles}`)
        .map((title) => ({ spec: `tests/${name}.spec.ts`, title })),
    ]);
    const others = ['tests/cart/a.spec.ts', 'tests/b.spec.ts'].map((spec) => ({ spec, title: 'works' }));
    const profile = profileOf([...recorded, ...others], { commit: null, files: ['src/app.ts'] });
    const specs = { 'tests/one.spec.ts': three, 'tests/serial.spec.ts': three, 'tests/renamed.spec.ts': three };
    const result = await selectAfter({ ...files, ...specs, [PROFILE]: profile }, { ...APP, 'a.css': 'a {}' });
    expect(result).toMatchObject({
      picked: ['one: x', 'renamed', 'serial: s › y', 'serial: s › z'],
      untraced: ['a.css'],
    });
    expect(result.selected[0].why).toEqual([
      'src/app.ts',
      'top-level code, recorded with no commit',
      'tests/one.spec.ts',
    ]);
  });
});

describe('the percentage', () => {
  test('is rounded up with no float error', () => {
    expect(shareOf(45, 0.3)).toBe(14);
    for (let percent = 1; percent <= 100; percent++) {
      const totals = [1, 10, 50, 100, 300, 5000];
      expect(totals.map((total) => shareOf(total, percent / 100))).toEqual(
        totals.map((total) => Math.ceil((total * percent) / 100)),
      );
    }
  });

  test('keeps edited specs, then the nearest, and the same ones whatever else lies about', async () => {
    const uses = (from: string) => spec(`import { v } from '../${from}';`, 'v;');
    const far = Array.from({ length: 8 }, (_, index) => [`tests/far${index}.spec.ts`, uses('barrel')]);
    const project = createProject({
      ...Object.fromEntries(far),
      'tests/near.spec.ts': uses('v'),
      'v.ts': 'export const v = 1;',
      'barrel.ts': `export * from './v';`,
    });
    edit(project, { 'v.ts': ['1', '2'], 'tests/new.spec.ts': spec() });
    const WIDE = 'v.ts selects 9 of 10 specs, by this tie: v.ts → barrel.ts.';
    const at = (burnInTestPercentage: number) => selectIn(project, { burnIn: { burnInTestPercentage } });
    expect(await at(0.2)).toMatchObject({ affected: 10, picked: ['near', 'new'], warnings: [WIDE] });
    expect(await at(0.05)).toMatchObject({ picked: ['new'], warnings: [WIDE, expect.stringContaining('under 10%')] });
    const { picked } = await at(0.6);
    project.write({ 'shard-2.log': 'left by CI' });
    expect(picked).toHaveLength(6);
    expect((await at(0.6)).picked).toEqual(picked);
  });

  test('breaks ties by the change, and never drops an edited spec', () => {
    const specs = Array.from({ length: 40 }, (_, index) => ({ name: `s${index}`, distance: 1, edited: false }));
    expect(sample(specs, 0.25, () => 'a')).toEqual(sample(specs.toReversed(), 0.25, () => 'a'));
    expect(sample(specs, 0.25, () => 'a')).not.toEqual(sample(specs, 0.25, () => 'b'));
    expect(
      sample(
        specs.map((each) => ({ ...each, edited: true })),
        0.1,
        () => 'a',
      ),
    ).toHaveLength(40);
  });
});

test('every selected spec is in exactly one shard, and all shards show one fingerprint', () => {
  const property = fc.property(
    fc.array(fc.nat(1000), { maxLength: 30 }),
    fc.integer({ min: 1, max: 8 }),
    (weights, total) => {
      const specs = weights.map((_, index) => ({ name: String(index) }));
      const plans = Array.from({ length: total }, (_, index) =>
        planShard(specs, { current: index + 1, total }, (name) => weights[name]),
      );
      expect(plans.flatMap((plan) => plan.files).sort()).toEqual(specs.map(({ name }) => name).sort());
      expect(new Set(plans.map((plan) => plan.fingerprint)).size).toBe(1);
    },
  );
  fc.assert(property, { seed: 3 });
});

test('selection equals brute-force reachability on random graphs', async () => {
  const [HELPERS, SPECS] = [12, 8];
  const forms = [
    (to: number) => [`import { f${to} } from '../h/${to}';`, `f${to}();`],
    (to: number) => [`import * as n${to} from '../h/${to}.js';`, `n${to}.f${to}();`],
    (to: number) => [`const { f${to} } = require('../h/${to}');`, `f${to}();`],
    (to: number) => ['', `import('../h/${to}');`],
  ];
  const edge = fc.record({ to: fc.nat(HELPERS - 1), form: fc.nat(forms.length - 1) });
  const edges = fc.uniqueArray(edge, { selector: ({ to }) => to, maxLength: 2 });
  const graphs = fc.array(edges, { minLength: HELPERS + SPECS, maxLength: HELPERS + SPECS });
  const changes = fc.uniqueArray(fc.nat(HELPERS - 1), { minLength: 1, maxLength: 2 });

  const property = fc.asyncProperty(graphs, changes, fc.boolean(), async (graph, changed, deletes) => {
    const sources = graph.map((out, node) => {
      const parts = out.filter(({ to }) => to !== node).map(({ to, form }) => forms[form](to));
      const [head, body] = [0, 1].map((part) => parts.map((each) => each[part]).join(' '));
      return node < HELPERS
        ? [`h/${node}.ts`, `${head} export function f${node}() { ${body} return 0; }`]
        : [`tests/${node - HELPERS}.spec.ts`, spec(head, body)];
    });
    const edits = Object.fromEntries(
      changed.map((node) => [`h/${node}.ts`, deletes ? null : ['return 0', 'return 1']]),
    );

    const expected = Array.from({ length: SPECS }, (_, index) => index).filter((index) => {
      const seen = new Set([HELPERS + index]);
      for (const node of seen) for (const { to } of graph[node]) seen.add(to);
      return changed.some((node) => seen.has(node));
    });
    for (const precision of ['test', 'file']) {
      expect((await selectAfter(Object.fromEntries(sources), edits, { burnIn: { precision } })).picked).toEqual(
        expected.map(String),
      );
    }
  });
  await fc.assert(property, { seed: 3, numRuns: 25 });
});
