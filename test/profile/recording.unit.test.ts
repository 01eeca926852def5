import { describe, expect, test } from 'vitest';
import { openRecording } from '../../src/profile/lookup/recording.js';
import { changesOnlyFunctions } from '../../src/profile/lookup/syntax.js';
import { createProject } from '../support/project.js';
import { PROFILE, profileOf } from './support.js';

describe('a change', () => {
  test.each([
    ['a body', 'function f() { a(); }', 'function f() { b(); }'],
    ['parameters', 'const f = (a = 1) => g(a);', 'const f = (a = 2, b) => { g(a); };'],
    ['a method', 'class A { m() { a(); } }', 'class A { m() { b(1n); } }'],
    ['JSX', 'export const A = () => <a/>;', 'export const A = () => <b/>;'],
    ['comments and layout', `const a = 'x';`, `// a\n\nconst a = ("x")`],
  ])('to %s matters only where a function ran', (_, before, after) => {
    expect(changesOnlyFunctions({ file: 'a.tsx', before, after })).toBe(true);
  });

  test.each([
    ['a constant', 'const a = 1n;', 'const a = 2n;'],
    ['a pattern', 'const a = /a/;', 'const a = /b/;'],
    ['a template', 'const a = `a`;', 'const a = `b`;'],
    ['an import', `import './a';`, `import './b';`],
    ['the name of a function', 'export function f() { a(); }', 'export function g() { a(); }'],
    ['the functions that there are', 'function f() { a(); }', 'function f() { a(); } function g() {}'],
    ['a field', 'class A { a = 1; }', 'class A { a = 2; }'],
    ['a decorator of a parameter', 'class A { m(@a x) { f(); } }', 'class A { m(@b x) { f(); } }'],
    ['a function that a minifier folds away', 'function f() { return 1; }', 'function f() { return 2; }'],
    ['an empty function', 'function f() {}', 'function f() { a(); }'],
    ['a body, so that it does not parse,', 'function f() { a(); }', 'function f() { a(; }'],
    ['a file, by deleting it,', 'function f() { a(); }', undefined],
  ])('to %s matters wherever the file loaded', (_, before, after) => {
    expect(changesOnlyFunctions({ file: 'a.ts', before, after })).toBe(false);
  });

  test('to a file that is not JavaScript matters wherever it loaded', () => {
    expect(changesOnlyFunctions({ file: 'a.vue', before: 'f = () => a()', after: 'f = () => b()' })).toBe(false);
  });
});

describe('the recording that burn-in opens', () => {
  function open() {
    const tests = [
      { title: ['cart', 'adds'], ms: 100, loaded: '0', ran: '0' },
      { title: 'looks', ms: 200, loaded: '0', commit: 'b'.repeat(40) },
      { title: 'is up', ms: 1000, spec: 'b.spec.ts' },
    ];
    const project = createProject({ [`e2e/${PROFILE}`]: profileOf(tests, { files: ['../src/cart.js'] }) });
    return openRecording({ dir: project.path('e2e') }, project.dir);
  }
  const before = 'export const add = () => a();';

  test('gives the tests that ran a file, or for its top level all that loaded it, each with its commit', async () => {
    const recording = await open();
    const adds = { spec: 'e2e/a.spec.ts', titlePath: ['cart', 'adds'], why: 'recorded at aaaaaaa' };
    const looks = { spec: 'e2e/a.spec.ts', titlePath: ['looks'], why: 'recorded at bbbbbbb' };

    expect(recording.testsFor({ file: 'src/cart.js', before, after: before.replace('a()', 'b()') })).toEqual([adds]);
    expect(recording.testsFor({ file: 'src/cart.js', before, after: `${before} b();` })).toEqual([adds, looks]);
    expect(recording.testsFor({ file: 'src/cart.css', before: '', after: 'a {}' })).toBeUndefined();
  });

  test("gives its age, and a spec's duration or else the median", async () => {
    const recording = await open();

    expect(recording.description).toMatch(/recorded at aaaaaaa, .+ ago \(1 test at an earlier commit\)/);
    expect(['a', 'b', 'new'].map((name) => recording.durationOf(`e2e/${name}.spec.ts`))).toEqual([300, 1000, 650]);
  });

  test('is undefined where nothing was recorded', async () => {
    const project = createProject({});

    expect(await openRecording(project, project.dir)).toBeUndefined();
  });
});
