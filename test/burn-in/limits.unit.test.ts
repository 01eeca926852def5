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

test.each([
  ['a source file of over 2 MB', `'${'x'.repeat(2 ** 21)}'`],
  ['code that is nested too deeply', `a${' + a'.repeat(8000)}`],
])('%s selects all its importers, and says why', async (why, filler) => {
  const { picked, selected } = await selectAfter(filesWith(filler), EDIT);
  expect(picked).toEqual(['one', 'two']);
  expect(selected[1].why.join()).toContain(why);
});
