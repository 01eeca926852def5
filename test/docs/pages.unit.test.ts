import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { checkout } from '../../scripts/sandbox.mjs';

const PAGES = [
  'README.md',
  ...readdirSync(path.join(checkout, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const read = (page) => readFileSync(path.resolve(checkout, page), 'utf8');
const prose = (page) => read(page).replace(/^```[\s\S]*?^```$/gm, '');
const anchorsOf = (page) =>
  [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link leads to a file and a heading that exist', () => {
  const links = PAGES.flatMap((page) =>
    [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, file, anchor]) => ({
      page,
      target: file ? path.resolve(checkout, path.dirname(page), file) : path.resolve(checkout, page),
      anchor,
    })),
  );
  expect(links.length).toBeGreaterThan(PAGES.length);
  expect(
    links.filter(({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor))),
  ).toEqual([]);
});

test('the README lists every page', () => {
  expect(PAGES.slice(1).filter((page) => !read('README.md').includes(`](${page})`))).toEqual([]);
});

test('every code example names its file, and a test takes the examples of its page', () => {
  const tests = readdirSync(path.join(checkout, 'test'), { recursive: true })
    .filter((file) => file.endsWith('.test.ts'))
    .map((file) => read(`test/${file}`))
    .filter((source) => source.includes('examplesIn('));
  const withExamples = PAGES.filter((page) => /^```\w+ title=/m.test(read(page)));
  expect(withExamples.filter((page) => !tests.some((source) => source.includes(`'${page}'`)))).toEqual([]);
  expect(PAGES.filter((page) => /^```(tsx?|js|yaml)$/m.test(read(page)))).toEqual([]);
});
