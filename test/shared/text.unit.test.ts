import fc from 'fast-check';
import { expect, test } from 'vitest';
import { closestWord, count, escapeRegExp, formatDuration } from '../../src/shared/text.js';

test.each([
  [999.4, '999 ms'],
  [999.6, '1 s'],
  [59_960, '1 min'],
  [125_000, '2 min 5 s'],
  [11_400_000, '3 h 10 min'],
  [12 * 86_400_000, '12 days'],
])('%d ms reads as %s', (ms, text) => {
  expect(formatDuration(ms)).toBe(text);
});

test('a count has its separators and its plural', () => {
  expect([count(1, 'spec'), count(1234567, 'spec')]).toEqual(['1 spec', '1,234,567 specs']);
});

test('a far word gets no suggestion', () => {
  expect(['burnin', 'contianers', 'zebra'].map((word) => closestWord(word, ['burnIn', 'containers']))).toEqual([
    'burnIn',
    'containers',
    undefined,
  ]);
});

test('escaped text matches itself', () => {
  fc.assert(
    fc.property(fc.string(), (text) => void expect(text).toMatch(new RegExp(`^${escapeRegExp(text)}$`))),
    { seed: 1 },
  );
});
