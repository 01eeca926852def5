import fc from 'fast-check';
import { expect, test } from 'vitest';
import { problemsWith } from '../../scripts/slack-stand-in.mjs';
import { fitBlocks } from '../../src/slack/blocks/fit.js';
import { withoutMarkdown } from '../../src/slack/blocks/markdown.js';
import { clip } from '../../src/slack/blocks/text.js';
import { composeMessage } from '../../src/slack/message/compose.js';
import { groupOf, many, runResult, testCase, textOf } from './support.js';

const SEED = 20_270_301;
const FAMILY = '👨‍👩‍👧‍👦';
const PIECES = [
  '<!channel>',
  '<@U123>',
  '<https://evil.example|x>',
  '@here',
  '\u001b[31m',
  FAMILY,
  '\ud83d',
  ...'&<>`|\\\n\0 a',
];
const nasty = fc
  .tuple(fc.array(fc.constantFrom(...PIECES), { maxLength: 6 }), fc.constantFrom(1, 1, 1, 13, 400))
  .map(([pieces, times]) => pieces.join('').repeat(times));
const status = fc.constantFrom('passed', 'failed', 'timedOut', 'interrupted', 'flaky', 'skipped', 'didNotRun');
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
const upTo = (arbitrary, maxLength: number) => fc.array(arbitrary, { maxLength, size: 'max' });

/** The mrkdwn and markdown of a payload: all that Slack parses. */
function parsedTexts({ text, blocks }) {
  const texts = [{ text, verbatim: true }];
  JSON.stringify(blocks, (_, value) => {
    if (value?.type === 'mrkdwn' || value?.type === 'markdown') texts.push(value);
    return value;
  });
  return texts;
}

test('any run gives a valid payload that can neither mention nor link', async () => {
  const run = fc.record({
    cases: upTo(fc.tuple(nasty, status, nasty), 40),
    errors: upTo(nasty, 5),
    branch: nasty,
    reason: nasty,
    slack: fc.record({
      template: fc.constantFrom('base', 'options', 'table'),
      projectName: maybe(nasty),
      tableTitle: maybe(nasty),
      reportUrl: maybe(
        fc.oneof(
          nasty,
          nasty.map((path) => `https://example.com/${path}`),
        ),
      ),
      maxPerStatus: maybe(fc.nat(1000)),
      rowsPerChunk: maybe(fc.integer({ min: 1, max: 50 })),
      env: upTo(fc.tuple(nasty, nasty), 40).map(Object.fromEntries),
      thread: fc.constant(true),
    }),
  });
  const property = fc.asyncProperty(run, async ({ cases, errors, branch, reason, slack }) => {
    const result = runResult('failed', { errors, ci: { branch }, quarantined: [{ id: cases[0]?.[0], reason }] });
    const { payload, thread } = await composeMessage(
      { result, testCases: cases.map((args) => testCase(...args)) },
      slack,
      '.',
    );
    const plainer = { ...payload, blocks: fitBlocks(withoutMarkdown(payload.blocks)) };
    for (const message of [payload, plainer, thread?.details ?? payload]) {
      expect(problemsWith(message)).toEqual([]);
      expect(message.text).not.toBe('');
      expect(JSON.stringify(message).length).toBeLessThan(10_000);
      expect(JSON.stringify(message)).not.toMatch(/\\u001b|\\u0000|more blocks?"/);
      for (const { type, text, verbatim } of parsedTexts(message)) {
        expect(text).not.toMatch(/[<>]|&(?!amp;|lt;|gt;)/);
        expect(type === 'markdown' ? !text.includes('@here') : verbatim).toBe(true);
      }
    }
  });
  await fc.assert(property, { seed: SEED, numRuns: 100, endOnFailure: true });
});

test('any blocks of a custom template are fitted', () => {
  const text = fc.record({ type: fc.constantFrom('mrkdwn', 'plain_text'), text: nasty });
  const url = maybe(nasty.map((path) => `https://example.com/${path}`));
  const id = maybe(fc.oneof(fc.constant('same'), nasty));
  const typed = (type: string, fields = {}) => fc.record({ type: fc.constant(type), ...fields });
  const element = fc.oneof(
    typed('button', { text, url, value: maybe(nasty), action_id: id }),
    typed('static_select', {
      placeholder: text,
      action_id: id,
      options: fc
        .tuple(fc.record({ text, value: nasty }), fc.constantFrom(0, 2, 101))
        .map(([one, n]) => Array(n).fill(one)),
    }),
  );
  const block = fc.oneof(
    typed('header', { text, block_id: id }),
    typed('divider', { block_id: id }),
    typed('section', { text: maybe(text), fields: maybe(upTo(text, 12)), accessory: maybe(element), block_id: id }),
    typed('context', { elements: upTo(text, 12) }),
    typed('actions', { elements: fc.tuple(element, fc.constantFrom(0, 2, 26)).map(([one, n]) => Array(n).fill(one)) }),
    typed('markdown', { text: nasty }),
    typed('image', { image_url: url, alt_text: nasty }),
  );
  const property = fc.property(upTo(block, 90), (blocks) => {
    expect(problemsWith({ text: 'x', blocks: fitBlocks(blocks) })).toEqual([]);
  });
  fc.assert(property, { seed: SEED, numRuns: 40, endOnFailure: true });
});

test('10,000 tests and a 1 MB error fit, with the failure first', async () => {
  const testCases = [...many(9999, 'passed'), testCase('last', 'failed', FAMILY.repeat(100_000))];
  const { payload } = await composeMessage({ result: runResult(), testCases }, {}, '.');
  expect(problemsWith(payload)).toEqual([]);
  expect(groupOf(payload, 'failed')).toContain(`${FAMILY}…\``);
  expect(textOf(payload)).toMatch(/last[\s\S]*…and 9,989 more/);
});

test('a custom template may show a 1 MB error that is all tags', async () => {
  const error = Array.from({ length: 120_000 }, (_, index) => `<@U${index}>`).join('');
  const template = (_, [[, { errors }]]) => [{ type: 'markdown', text: errors[0].message }];
  const { payload } = await composeMessage(
    { result: runResult(), testCases: [testCase('t', 'failed', error)] },
    { template },
    '.',
  );
  expect(problemsWith(payload)).toEqual([]);
  expect(textOf(payload.blocks)).toMatch(/^&lt;@U0&gt;[^<>]+…$/);
});

test('what a custom template loses is counted', () => {
  const lines = Array.from({ length: 1000 }, (_, index) => `line ${index}`).join('\n');
  const blocks = fitBlocks(Array(60).fill({ type: 'section', text: { type: 'mrkdwn', text: lines } }));
  expect(textOf(blocks.at(-1))).toBe('…and 57 more blocks');
  expect(textOf(fitBlocks(Array(60).fill({ type: 'divider' })))).toBe('…and 11 more blocks');
  const [, last, rest] = /line (\d+)\n\n…and (\d+) more lines$/.exec(blocks[0].text.text);
  expect(Number(last) + 1 + Number(rest)).toBe(1000);
});

test('a cut never falls inside an emoji, an entity or a link', () => {
  for (let max = 3; max < 13; max++) expect(clip(`ab${FAMILY}cd`, max)).toBe('ab…');
  expect(clip('ab&amp;cd', 6)).toBe('ab…');
  expect(clip('ab<https://example.com|label>', 27)).toBe('ab…');
});

test('the stand-in refuses what is over each limit', () => {
  const plain = (length: number) => ({ type: 'plain_text', text: 'x'.repeat(length) });
  const inActions = (element) => [{ type: 'actions', elements: [element] }];
  const option = { text: plain(1), value: 'v' };
  for (const blocks of [
    Array(51).fill({ type: 'divider' }),
    Array(2).fill({ type: 'divider', block_id: 'same' }),
    Array(2).fill({ type: 'markdown', text: 'x'.repeat(5501) }),
    [{ type: 'divider', block_id: 'x'.repeat(256) }],
    [{ type: 'header', text: plain(151) }],
    [{ type: 'section', text: plain(3001) }],
    [{ type: 'section', fields: [plain(2001)] }],
    [{ type: 'section', fields: Array(11).fill(plain(1)) }],
    [{ type: 'context', elements: Array(11).fill(plain(1)) }],
    [{ type: 'actions', elements: Array(26).fill({ type: 'button', text: plain(1) }) }],
    inActions({ type: 'button', text: plain(76) }),
    inActions({ type: 'button', text: plain(1), value: 'x'.repeat(2001) }),
    inActions({ type: 'button', text: plain(1), url: `https://example.com/${'x'.repeat(3000)}` }),
    inActions({ type: 'static_select', options: Array(101).fill(option) }),
    inActions({ type: 'static_select', options: [{ ...option, value: 'x'.repeat(76) }] }),
  ]) {
    expect(problemsWith({ text: 'x', blocks })).toHaveLength(1);
  }
});
