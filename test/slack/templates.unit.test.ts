import { describe, expect, test } from 'vitest';
import { BaseTemplate, WithOptionsTemplate, WithTableTemplate } from '../../src/public/slack-templates.js';
import { ciFacts } from '../../src/slack/results/ci.js';
import { groupOf, many, runResult, testCase, textOf } from './support.js';

const MASK = '••••••••';
const ofType = (blocks, type: string) => blocks.filter((block) => block.type === type);
const elementsOf = (blocks) => ofType(blocks, 'actions').flatMap(({ elements }) => elements);
const groupsIn = (blocks) => blocks.flatMap((block) => block.block_id?.split(':')[2] ?? []);
const EVERY_STATUS = ['passed', 'skipped', 'flaky', 'interrupted', 'timedOut', 'failed'].flatMap((status) =>
  many(1, status),
);

describe.for([BaseTemplate, WithOptionsTemplate, WithTableTemplate])('$name', (template) => {
  test('is headed by the verdict and the project, and gives the wall time', () => {
    expect(template(runResult('passed'), [], { env: {} })[0].text.text).toBe('✅ Playwright: run passed');
    const blocks = template(runResult(), many(2, 'failed'), { env: {}, projectName: 'Shop' });
    expect(blocks[0].text.text).toBe('❌ Shop: run failed');
    expect(textOf(blocks)).toContain('*Total:* 2  ·  *Duration:* 1 min 1 s');
  });

  test('has a report button only with a URL', () => {
    expect(elementsOf(template(runResult(), [], { env: {}, reportUrl: 'https://example.com/r' }))).toMatchObject([
      { type: 'button', url: 'https://example.com/r', text: { text: 'View Full Report' } },
    ]);
    for (const reportUrl of [undefined, '', 'undefined/index.html']) {
      expect(ofType(template(runResult(), [], { env: {}, reportUrl }), 'actions')).toEqual([]);
    }
  });

  test("gives a burn-in's funnel and verdicts", () => {
    const funnel = { changed: 5, skipped: 1, untraced: 2, affected: 3, selected: 1 };
    const tests = ['stable', 'stable', 'flaky', 'not-run'].map((verdict) => ({ verdict }));
    expect(textOf(template(runResult('failed', { burnIn: { funnel, tests } }), [], { env: {} }))).toContain(
      '5 changed files (1 skipped, 2 untraced) → 3 affected specs → 1 selected\n*Verdicts:* 2 stable · 1 flaky · 1 not run',
    );
  });

  test('says in its header how many changed files a burn-in did not test, however long the name', () => {
    const headerOf = (counts, projectName?) => {
      const burnIn = { funnel: { changed: 5, skipped: 0, affected: 1, selected: 1, ...counts }, tests: [] };
      return template(runResult('passed', { burnIn, shard: '1/2' }), [], { env: {}, projectName })[0].text.text;
    };
    expect(headerOf({ untraced: 1 })).toBe(
      '⚠️ Playwright: burn-in passed, but 1 changed file was not tested (shard 1/2)',
    );
    expect(headerOf({ untraced: 2, untested: 0 })).toBe('✅ Playwright: burn-in passed (shard 1/2)');
    expect(headerOf({ untraced: 2 }, 'x'.repeat(200))).toMatch(/^(?=.{150}$).*were not tested \(shard 1\/2\)$/);
  });

  test('lists a quarantined test apart', () => {
    const result = runResult('passed', { quarantined: [{ id: 'failed 0', reason: 'races', until: '2027-03-01' }] });
    const blocks = template(result, many(1, 'failed'), { env: {} });
    expect(groupsIn(blocks)).toEqual(['quarantined']);
    expect(groupOf(blocks, 'quarantined')).toContain('(failed; `races`, until 2027-03-01)');
    expect(textOf(blocks)).not.toContain('Failures');
  });
});

test('the base template names the first ten failures', () => {
  const text = textOf(BaseTemplate(runResult(), [...many(3, 'passed'), ...many(13, 'failed')]));
  expect(text).toContain('`a.spec.ts › failed 9`\n    ↳ `Error: failed 9 broke`\n…and 3 more');
  expect(text).not.toContain('passed 0');
});

describe('the options template', () => {
  test("has a filter and groups of this run's statuses, the worst first", () => {
    const order = ['failed', 'timedOut', 'interrupted', 'flaky', 'skipped', 'passed'];
    const blocks = WithOptionsTemplate(runResult(), EVERY_STATUS);
    expect(groupsIn(blocks)).toEqual(order);
    expect(elementsOf(blocks)[0].options.map(({ value }) => value)).toEqual(order);
    expect(textOf(blocks)).toContain('*Started:* 2027-01-02 03:04:05 UTC');
    expect(elementsOf(WithOptionsTemplate(runResult(), many(2, 'passed')))[0].options).toMatchObject([
      { value: 'passed' },
    ]);
  });

  test('follows maxPerStatus, showTestNames, show and filter', () => {
    const render = (options) =>
      WithOptionsTemplate(runResult(), [...many(12, 'passed'), ...many(1, 'skipped')], options);
    expect(groupOf(render({}), 'passed')).toMatch(/passed 9`\n…and 2 more$/);
    expect(groupOf(render({ maxPerStatus: 1 }), 'passed')).toMatch(/passed 0`\n…and 11 more$/);
    expect(groupOf(render({ showTestNames: false }), 'passed')).toBe('✅ *Passed*: 12 tests');
    expect(groupsIn(render({ show: { passed: false } }))).toEqual(['skipped']);
    expect(elementsOf(render({ show: { passed: false } }))[0].options).toHaveLength(1);
    expect(ofType(render({ filter: false }), 'actions')).toEqual([]);
  });

  test('gives its room to failures first, and still counts the rest', () => {
    const blocks = WithOptionsTemplate(runResult(), [...many(5000, 'passed'), ...many(5000, 'failed')], {
      maxPerStatus: 1e6,
    });
    const named = groupOf(blocks, 'failed').match(/•/g).length;
    expect(named).toBeGreaterThan(100);
    expect(groupOf(blocks, 'failed')).toContain(`…and ${(5000 - named).toLocaleString('en-US')} more`);
    expect(groupOf(blocks, 'passed')).toBe('✅ *Passed*: 5,000 tests\n…and 5,000 more');
  });
});

describe('the table template', () => {
  const render = (options, cases = []) => WithTableTemplate(runResult(), cases, options);
  const rowsOf = (options) => ofType(render(options), 'markdown').flatMap(({ text }) => text.split('\n').slice(2));

  test('has the totals, a table of the set variables, then the groups', () => {
    const blocks = render({ env: { BASE_URL: 'a|b\nc', UNSET: undefined, NOTE: '[x](y) <!here>' } }, many(1, 'failed'));
    expect(blocks.map(({ type }) => type)).toEqual([
      'header',
      'section',
      'section',
      'markdown',
      'divider',
      'section',
      'context',
    ]);
    expect(blocks[2].text.text).toBe('*Environment*');
    expect(blocks[3].text).toBe(
      '| Variable | Value |\n| --- | --- |\n| BASE_URL | a\\|b c |\n| NOTE | \\[x\\](y) &lt;!here&gt; |',
    );
  });

  test('follows tableTitle, showRunSummary and rowsPerChunk', () => {
    const env = Object.fromEntries(Array.from({ length: 61 }, (_, index) => [`V${index}`, index]));
    const sizes = (options) =>
      ofType(render({ env, ...options }), 'markdown').map(({ text }) => text.split('\n').length - 2);
    expect(sizes({})).toEqual([30, 30, 1]);
    expect(sizes({ rowsPerChunk: 50 })).toEqual([50, 11]);
    expect(render({ env, tableTitle: 'Build', showRunSummary: false })[1].text.text).toBe('*Build*');
  });

  test('cuts a table that is too long before it cuts a failure', () => {
    const env = Object.fromEntries(Array.from({ length: 500 }, (_, index) => [`V${index}`, 'x'.repeat(200)]));
    for (const rowsPerChunk of [1, 30]) {
      const blocks = render({ env, rowsPerChunk }, many(1, 'failed'));
      expect(textOf(blocks)).toContain(`…and ${500 - textOf(blocks).match(/\| V\d/g).length} more`);
      expect(groupOf(blocks, 'failed')).toContain('failed 0 broke');
    }
  });

  test.for(['GH_TOKEN', 'clientSecret', 'DB_PASS', 'credentials', 'Authorization', 'apikey', 'API_KEY', 'x-api-key'])(
    'masks %s',
    (key) => expect(rowsOf({ env: { [key]: 'value' } })).toEqual([`| ${key} | ${MASK} |`]),
  );

  test('masks private keys, webhook URLs and passwords in URLs, under any name', () => {
    const env = {
      A: '-----BEGIN RSA PRIVATE KEY-----\nMIIEow\n-----END RSA PRIVATE KEY-----',
      B: 'https://hooks.slack.com/services/T1/B2/abc',
      C: 'postgres://shop:p@ss@db:5432/shop',
    };
    expect(rowsOf({ env })).toEqual([
      `| A | ${MASK} |`,
      `| B | ${MASK} |`,
      `| C | postgres://shop:${MASK}@db:5432/shop |`,
    ]);
  });

  test('masks nothing with false, and only the listed keys with a list', () => {
    const env = { TOKEN: 'a', REGION: 'b' };
    expect(rowsOf({ env, mask: false })).toEqual(['| TOKEN | a |', '| REGION | b |']);
    expect(rowsOf({ env, mask: ['REGION'] })).toEqual(['| TOKEN | a |', `| REGION | ${MASK} |`]);
  });

  test.for([
    ['as it is', { TOKEN: 'tok.en*123' }, 'got tok.en*123.', `got ${MASK}.`],
    ['split by a colour', { TOKEN: 'abcdef123' }, 'got abc\u001b[7mdef\u001b[27m123', `got ${MASK}`],
    ['in a URL', { TOKEN: 'a b/c&d' }, 'got ?t=a%20b%2Fc%26d', `got ?t=${MASK}`],
    ['quoted', { TOKEN: 'say "hi"' }, 'got "say \\"hi\\""', `got "${MASK}"`],
    ['out of its URL', { DB: 'pg://u:se%40cret@db' }, 'wrong password se@cret', `wrong password ${MASK}`],
    ['a line of several', { SECRET: 'first line\nsecond line' }, 'got second line', `got ${MASK}`],
    ['tiny', { AUTH: '1' }, 'got 1 in 100 ms', `got ${MASK} in 100 ms`],
    ['across the cut', { TOKEN: 'abcdefghijklmnopqrstuvwxyz' }, `${'.'.repeat(290)}abcdefghijklmnopqrstuvwxyz`, MASK],
  ])('scrubs a masked value from an error: %s', ([, env, error, expected]) => {
    expect(groupOf(render({ env }, [testCase('t', 'failed', error)]), 'failed')).toContain(`${expected}\``);
  });
});

test('the branch, the commit and the run are found on GitHub Actions and GitLab', () => {
  const github = { GITHUB_ACTIONS: 'true', GITHUB_SERVER_URL: 'https://git.example.com', GITHUB_REPOSITORY: 'a/b' };
  const pull = {
    GITHUB_HEAD_REF: 'fix',
    GITHUB_REF_NAME: '12/merge',
    GITHUB_SHA: 'c',
    GITHUB_RUN_ID: '7',
    GITHUB_RUN_ATTEMPT: '2',
  };
  expect(ciFacts({ ...github, ...pull })).toEqual({
    branch: 'fix',
    commit: 'c',
    commitUrl: 'https://git.example.com/a/b/commit/c',
    url: 'https://git.example.com/a/b/actions/runs/7/attempts/2',
  });
  const gitlab = {
    GITLAB_CI: 'true',
    CI_COMMIT_REF_NAME: 'main',
    CI_COMMIT_SHA: 'c',
    CI_PIPELINE_URL: 'https://example.com/9',
  };
  expect(ciFacts(gitlab)).toEqual({ branch: 'main', commit: 'c', url: 'https://example.com/9' });
  expect(ciFacts({})).toBeUndefined();
});
