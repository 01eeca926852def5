import { afterEach, describe, expect, test, vi } from 'vitest';
import * as x from '../../src/public/slack-jsx.js';
import { composeMessage } from '../../src/slack/message/compose.js';
import { examplesIn } from '../support/docs.js';
import { createProject } from '../support/project.js';
import { typeCheck } from '../support/types.js';
import { captureStderr, runResult, spec, standIn, testCase, textOf } from './support.js';

const compose = async (slack, ...testCases) =>
  (await composeMessage({ result: runResult(), testCases }, slack, '.')).payload;
const section = (text: string) => ({ type: 'section', text: { type: 'mrkdwn', text } });

afterEach(() => void vi.unstubAllEnvs());

test("the page's examples type-check, and its .tsx template is posted", async () => {
  const examples = examplesIn('docs/slack.md');
  expect(await typeCheck(examples)).toBe('');

  const slack = await standIn();
  const project = createProject({
    'slack-template.tsx': examples['slack-template.tsx'],
    'pwlabs.config.ts': examples['pwlabs.config.ts'].replace("template: 'options'", "template: './slack-template.tsx'"),
    'a.spec.ts': spec(`test('works', () => {}); test('a | b <!here>', () => { throw new Error('one\\ntwo'); });`),
  });
  await project.pwlabs(['test'], { env: { SLACK_WEBHOOK_URL: slack.webhook, REPORT_URL: 'https://example.com' } });
  const [{ blocks }] = slack.messages;
  expect(blocks.map(({ type }) => type)).toEqual(['header', 'section', 'markdown', 'actions']);
  expect(textOf(blocks)).toContain('Passed: 1 of 2');
  expect(blocks[2].text).toContain('| a \\| b &lt;!here&gt; | Error: one two |');
});

test("JSX works where Playwright compiles it, in a template that the reporter's config imports", async () => {
  const slack = await standIn();
  const project = createProject({
    'slack-template.tsx': examplesIn('docs/slack.md')['slack-template.tsx'],
    'playwright.config.ts': `import template from './slack-template';
      export default { reporter: [['pwlabs/slack', { send: { webhook: '${slack.webhook}' }, template }]] };`,
    'a.spec.ts': spec(`test('works', () => {});`),
  });
  await project.playwright(['test']);
  expect(textOf(slack.messages)).toContain('Passed: 1 of 1');
});

describe('the base template is used, with a warning, for a template that', () => {
  test.for([
    ['throws', () => JSON.parse('{'), /JSON/],
    ['rejects', () => Promise.reject(new Error('no data')), /no data/],
    ['returns text', () => 'hello', /must return an array of blocks/],
    ['returns nothing', () => undefined, /returned no blocks/],
    ['is missing', 'nowhere.tsx', /cannot read nowhere\.tsx/],
    ['never answers', () => new Promise(() => {}), /no answer in 10 s/],
  ])('%s', async ([, template, warning]) => {
    const stderr = captureStderr();
    expect(textOf(await compose({ template }, testCase('t', 'failed')))).toContain('*Failures*\n• `a.spec.ts › t`');
    expect(stderr()).toMatch(warning);
  });
});

test("a template's own mention and link work, and those in a title or an error do not", async () => {
  const template = (_, [[test, result]]) => [
    section(`<!here> <https://example.com|report> ${test.title} ${result.errors[0].message}>`),
    { type: 'markdown', text: `[report](https://example.com) ${test.title}` },
  ];
  const title = '<!channel> @everyone [x](https://evil.example) www.evil.example';
  const { blocks } = await compose({ template }, testCase(title, 'failed', '\u001b[31m<@U123'));
  expect(blocks[0].text).toEqual({
    type: 'mrkdwn',
    verbatim: true,
    text: `<!here> <https://example.com|report> ${title.replace('<!channel>', '&lt;!channel&gt;')} &lt;@U123&gt;`,
  });
  expect(blocks[1].text.replaceAll('\u200B', '·')).toBe(
    '[report](https://example.com) &lt;!channel&gt; @·everyone [x]·(h·ttps://evil.example) w·ww.evil.example',
  );
});

test("a template sees neither the webhook nor the environment's secrets, even where it cuts an error", async () => {
  vi.stubEnv('DEPLOY_TOKEN', 'deploy-1234567890');
  const webhook = 'http://127.0.0.1:1/secret-path';
  const template = (_, [[, { errors }]], options) => [
    section(`${errors[0].message.slice(0, 17)} ${JSON.stringify(options)}`),
  ];
  const { blocks } = await compose(
    { template, send: { webhook } },
    testCase('t', 'failed', `${webhook} deploy-1234567890`),
  );
  expect(textOf(blocks)).toBe('•••••••• •••••••• {"env":{}}');
});

test.each([true, false, ['REGION']])(
  "with mask %j, the environment's secrets are in no title or error",
  async (mask) => {
    vi.stubEnv('STRIPE_KEY', 'c4nary"key');
    const failed = testCase('pays with c4nary"key', 'failed', 'GET /?k=c4nary%22key');
    const text = textOf(await compose({ mask, template: 'table', env: { STRIPE_KEY: 'c4nary"key' } }, failed));
    expect(text).toMatch(/pays with •{8}[\s\S]*GET \/\?k=•{8}/);
    expect(text).toContain(`| STRIPE_KEY | ${mask === true ? '••••••••' : 'c4nary"key'} |`);
  },
);

describe('JSX', () => {
  const el = (component, props, ...children) => x.jsx(component, { ...props, children });

  test('flattens fragments, arrays and conditions', () => {
    const inner = el(x.Fragment, {}, el(x.Divider, {}), [[el(x.Header, {}, 'Run ', 0)]]);
    const blocks = el(x.Blocks, {}, false, null, 0, '', inner, el(x.Blocks, {}, 'loose ', 1));
    expect(blocks.map(({ type, text }) => [type, text?.text])).toEqual([
      ['divider', undefined],
      ['header', 'Run 0'],
      ['section', 'loose 1'],
    ]);
  });

  test('joins mixed children into one text', () => {
    expect(el(x.Section, {}, 'Passed: ', 0, false, ['!']).text.text).toBe('Passed: 0!');
    expect(el(x.Context, {}, 'By ', 'CI').elements).toMatchObject([{ text: 'By CI' }]);
    expect(el(x.Context, {}, 0).elements).toMatchObject([{ text: '0' }]);
    expect(el(x.Markdown, {}, '# ', 1)).toEqual({ type: 'markdown', text: '# 1' });
    expect(() => el(x.Section, {}, {})).toThrow('<Section> holds an object');
    expect(() => el('div', {})).toThrow('<div> is not a Slack component');
  });

  test('makes buttons, selects and images', () => {
    const button = { url: 'https://example.com', style: 'danger', action_id: 'a', value: 'v' };
    const select = x.jsx(x.StaticSelect, { placeholder: 'Pick', options: ['one', { text: 'Two', value: '2' }] });
    expect(el(x.Actions, {}, el(x.Button, button, 'Go'), '', select).elements).toMatchObject([
      { type: 'button', text: { type: 'plain_text', text: 'Go' }, ...button },
      {
        type: 'static_select',
        options: [
          { text: { text: 'one' }, value: 'one' },
          { text: { text: 'Two' }, value: '2' },
        ],
      },
    ]);
    expect(x.jsx(x.Image, { src: 'https://example.com/a.png', alt: 'a' })).toEqual({
      type: 'image',
      image_url: 'https://example.com/a.png',
      alt_text: 'a',
    });
  });

  test('keeps a table whole, whatever its cells hold', () => {
    const row = (cell, ...texts) =>
      el(
        x.Tr,
        {},
        texts.map((text) => el(cell, {}, text)),
      );
    expect(el(x.Table, {}, row(x.Th, 'A'), [row(x.Td, 'a|b\r\nc', 0), row(x.Td, 'x\\\\|y\\|z')]).text).toBe(
      '| A |  |\n| --- | --- |\n| a\\|b c | 0 |\n| x\\\\\\|y\\|z |  |',
    );
    expect(el(x.Table, {}, row(x.Td, 'a')).text).toBe('|  |\n| --- |\n| a |');
  });
});
