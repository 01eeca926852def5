import { describe, expect, test } from 'vitest';
import { burnInSchema } from '../../src/burn-in/schema.js';
import { settingsOf } from '../../src/burn-in/settings.js';
import { parseArguments, wordsOf } from '../../src/playwright/launch/arguments.js';
import { Activity } from '../../src/provoke/causes/network/activity.js';
import { dueAmong } from '../../src/provoke/causes/network/policy.js';
import { ordersOf } from '../../src/provoke/search/orders.js';
import { replayArguments } from '../../src/provoke/search/replay.js';

describe('the causes', () => {
  const USUAL = ['slow-network', 'slow-page', 'slow-test', 'order', 'parallel'];
  const causesOf = (burnIn, flags) => settingsOf({ config: { burnIn: burnInSchema.parse(burnIn) } }, {}, flags).causes;

  test.for([
    [{}, {}, []],
    [{}, { provoke: true }, USUAL],
    [{ provoke: true }, {}, USUAL],
    [{}, { failOnFragile: true }, USUAL],
    [{ provoke: ['random', 'order'] }, {}, ['order', 'random']],
    [{ provoke: ['clock'] }, { provoke: true }, ['clock']],
    [{ provoke: ['clock'] }, { provoke: 'order, slow-page' }, ['slow-page', 'order']],
    [{ provoke: true }, { provoke: false }, []],
  ])('with %j and the flags %j are %j', ([burnIn, flags, causes]) => {
    expect(causesOf(burnIn, flags)).toEqual(causes);
  });

  test('are checked by name', () => {
    expect(() => causesOf({}, { provoke: 'slow-netwerk' })).toThrow(
      'no cause "slow-netwerk"; did you mean slow-network?',
    );
  });
});

describe('a held request', () => {
  const held = (name, beats, heldMs = 0) => {
    const [kind, endpoint] = name.split(' ');
    return { name, kind, endpoint, beats, heldMs };
  };
  const due = (doing, ...all) => dueAmong(all, { doing, rounds: 0 }).map(({ name }) => name);

  test('goes soon where the test waits, later where it acts, and last where it sleeps', () => {
    const beatsUntilDue = (doing) =>
      [...Array(99).keys()].find((beats) => due(doing, held('call /a', beats)).length > 0);
    expect(['waiting', 'acting', 'navigating', 'sleeping', 'nothing'].map(beatsUntilDue)).toEqual([6, 22, 22, 52, 52]);
  });

  test('goes after a newer one', () => {
    expect(due('waiting', held('call /a', 6), held('call /b', 1))).toEqual(['call /b']);
  });

  test('goes right behind a newer one to the same endpoint', () => {
    const all = [held('call /a 1', 22), held('call /b', 0), held('call /a 2', 20)];
    expect(due('waiting', ...all)).toEqual(['call /a 2', 'call /a 1']);
  });

  test('stays while a navigation gets its scripts, or the test its own request', () => {
    expect(due('navigating', held('script /a', 6), held('call /b', 6))).toEqual(['script /a']);
    expect(due('nothing', held('request /a', 1), held('call /b', 1))).toEqual(['request /a']);
  });

  test('goes after 3 s, however busy the test is', () => {
    expect(due('acting', held('call /a', 0, 3000), held('call /b', 0, 100))).toEqual(['call /a']);
  });
});

test('a test that asks the same three times is waiting, until it acts', () => {
  const activity = new Activity();
  const make = (kind) => activity.movesOnWith({ kind, identity: 'same', params: {} });
  expect(['read', 'sleep', 'read', 'sleep', 'read', 'sleep'].map(make)).toEqual([true, true, true, true, false, false]);
  expect(activity.doing).toBe('waiting');
  expect(['action', 'read'].map(make)).toEqual([true, true]);
});

describe('the orders of a file', () => {
  const ordersIn = (members, subjects = members) =>
    ordersOf(
      [...members],
      (member) => subjects.includes(member),
      (member) => (member < 'a' ? ['block'] : []),
    ).map((order) => order.join(''));

  test.for(['ab', 'abc', 'abcd'])('%s has each test first, and straight after each other', (members) => {
    const seen = [members, ...ordersIn(members)].map((order) => `^${order}`).join(' ');
    const pairs = [...`^${members}`].flatMap((a) => [...members].flatMap((b) => (a === b ? [] : a + b)));
    expect(pairs.filter((pair) => !seen.includes(pair))).toEqual([]);
  });

  test('a large one is run twice', () => {
    expect(ordersIn('abcdefg')).toEqual(['gfedcba', 'gecafdb']);
  });

  test('keep a describe block in one piece', () => {
    expect(ordersIn('ABc')).toEqual(['cBA', 'BAc', 'cA']);
  });

  test('end with the test that was selected', () => {
    expect(ordersIn('abcdefg', 'e')).toEqual(['gfe', 'ge']);
    expect(ordersIn('abc', 'c')).toEqual(['c', 'ac']);
  });
});

describe('a replay', () => {
  const at = (line, title, more = {}) => ({ spec: 'tests/a.spec.ts', project: '', line, titlePath: [title], ...more });
  const wordsFor = (groups, others = [], given = []) =>
    wordsOf(replayArguments(groups, [...groups.flat(), ...others], parseArguments(given)));

  test('names its tests in their order, and a serial group by its line', () => {
    const serial = [at(4, 'a', { serial: { line: 3 } }), at(6, 'b', { serial: { line: 3 } })];
    expect(wordsFor([[at(9, 'c')], serial])).toEqual(['tests/a.spec.ts:9', 'tests/a.spec.ts:3']);
  });

  test('tells the tests of a loop apart by title', () => {
    const [filter, grep] = wordsFor([[at(3, 'pays $1')]], [at(3, 'pays $10')]);
    expect(filter).toBe('tests/a.spec.ts:3');
    const titles = ['a.spec.ts pays $1', 'a.spec.ts pays $1 @slow', 'a.spec.ts pays $10'];
    expect(titles.map((title) => new RegExp(grep.slice('--grep='.length)).test(title))).toEqual([true, true, false]);
  });

  test('names the title where a --grep has hidden other tests', () => {
    expect(wordsFor([[at(3, 'a')]], [], ['--grep=a'])).toEqual(['tests/a.spec.ts:3', '--grep= (a( @.*)?)$']);
  });

  test('keeps the config and the project, and no filter or reporter', () => {
    const given = ['-c', 'e2e', '--no-deps', '--reporter=dot', 'other'];
    expect(wordsFor([[at(3, 'a', { project: 'web' })]], [], given).slice(1)).toEqual([
      '--config=e2e',
      '--no-deps',
      '--project=web',
    ]);
  });
});
