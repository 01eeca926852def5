import { win32 } from 'node:path';
import { expect, test } from 'vitest';
import { generatedSource, isGeneratedFile } from '../../src/playwright/launch/generated-config.js';
import { normalizePattern, relativePosix } from '../../src/shared/system/paths.js';

test('a relative path has forward slashes, whatever the case of the drive letter', () => {
  expect(relativePosix('c:\\My Shop', 'C:\\My Shop\\tests\\a.spec.ts', win32)).toBe('tests/a.spec.ts');
});

test('the generated config imports by relative specifiers, which both module systems take', () => {
  const source = generatedSource('C:\\shop\\e2e', 'C:\\shop\\e2e\\pw.ts', 'C:\\shop\\node_modules\\inject.js', win32);
  expect(source).toContain('from "./../node_modules/inject.js"');
  expect(source).toContain('from "./pw.ts"');
});

test("a user's file is not taken for a generated one", () => {
  const files = ['e2e/.pwlabs-run-3.config.mts', '.pwlabs-run-0.owner', 'pwlabs.config.ts', '.pwlabs-run-notes'];
  expect(files.map(isGeneratedFile)).toEqual([true, true, false, false]);
});

test.each([
  ['./src/**', 'src/**'],
  ['.\\src\\**\\*.ts', 'src/**/*.ts'],
  ['!./src', '!src'],
  ['src\\[id]\\page.ts', 'src/[id]/page.ts'],
  ['src/\\[id\\].ts', 'src/\\[id\\].ts'],
  ['../shared', '../shared'],
])('the pattern %s means %s', (typed, meant) => {
  expect(normalizePattern(typed)).toBe(meant);
});
