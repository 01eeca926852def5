import { expect, test } from 'vitest';
import { selectAfter, spec } from './support.js';

const filesWith = (filler) => ({
  'lib.ts': `export const one = () => 1;\nexport const two = () => 2;\nexport const filler = () => ${filler};`,
  'tests/one.spec.ts': spec(`import { one } from '../lib';`, 'one()'),
  'tests/two.spec.ts': spec(`import { two } from '../lib';`, 'two()'),
  'tests/other.spec.ts': spec(),
});
const EDIT = { 'lib.ts': ['=> 1', '=> 3'] };

test('a source file under the limit is read by its exports', async () => {
  expect((await selectAfter(filesWith(`'${'x'.repeat(2 ** 20)}'`), EDIT)).picked).toEqual(['one']);
});

test('long code that is not deep is read by its exports, with or without semicolons', async () => {
  const filler = `{ ${'a.b(1)\n'.repeat(5000)} ${'a(); '.repeat(5000)} return [${'{ a: 1 }, '.repeat(5000)}] }`;
  expect((await selectAfter(filesWith(filler), EDIT)).picked).toEqual(['one']);
});

test.each([
  ['a source file of over 2 MB', `'${'x'.repeat(2 ** 21)}'`],
  ['code that is nested too deeply', `a${' + a'.repeat(8000)}`],
  ...[
    `${'['.repeat(20_000)}${']'.repeat(20_000)}`,
    `a${' +\n "a,"'.repeat(200_000)}`,
    `a${'\n.b()'.repeat(100_000)}`,
    `${'!'.repeat(100_000)}a`,
    `${'a => '.repeat(50_000)}a`,
    `{ ${'if (a) { b; }\nelse '.repeat(50_000)} b; }`,
  ].map((filler) => ['code that is nested too deeply', filler]),
])('%s selects all its importers, and says why', async (why, filler) => {
  const { picked, selected } = await selectAfter(filesWith(filler), EDIT);
  expect(picked).toEqual(['one', 'two']);
  expect(selected[1].why.join()).toContain(why);
});
