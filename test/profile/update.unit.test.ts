import { describe, expect, test } from 'vitest';
import { formatProfile } from '../../src/profile/storage/format.js';
import { updateProfile } from '../../src/profile/storage/update.js';
import { filesByTitle, functionsByTitle, profileOf } from './support.js';

const [OLD, NEW] = ['a', 'b'].map((digit) => digit.repeat(40));
const old = profileOf(
  [
    { title: 'one', ms: 1, ran: '0' },
    { title: 'two', ms: 2, ran: '1' },
  ],
  { commit: OLD, files: ['m.js', 'z.js'] },
);
const partOf = (tests, part = {}) =>
  profileOf(tests, {
    commit: NEW,
    files: ['n.js', 'a.js'],
    part: { current: 1, total: 1, unfiltered: false, ...part },
  });
const update = (...parts) => updateProfile(old, parts, () => true);
const titles = (profile) => profile.tests.map(({ title }) => title[0]);

describe('updating a profile', () => {
  test('a test that passed replaces its record, and the others keep theirs with their commit', () => {
    const profile = update(partOf([{ title: 'one', ms: 10, ran: '0-1' }]));

    expect(filesByTitle(profile, 'ran')).toEqual({ one: ['a.js', 'n.js'], two: ['z.js'] });
    expect(profile).toMatchObject({ commit: NEW, files: ['a.js', 'n.js', 'z.js'] });
    expect(profile.tests).toMatchObject([
      { ms: 10, commit: undefined },
      { ms: 2, commit: OLD },
    ]);
  });

  test('a test that failed adds files to its record and keeps its duration', () => {
    const failed = { ms: 30_000, ran: '0', status: 'failed' };
    const profile = update(partOf(['one', 'new'].map((title) => ({ title, ...failed }))));

    expect(filesByTitle(profile, 'ran')).toMatchObject({ one: ['m.js', 'n.js'], new: ['n.js'] });
    expect(profile.tests.map(({ ms }) => ms)).toEqual([30_000, 1, 2]);
    expect(formatProfile(profile)).not.toContain('status');
  });

  test('an older record keeps its functions by name, and is taken to run those that are new', () => {
    const entry = { loaded: '0', ran: '0' };
    const head = { version: 2, files: ['a.js'] };
    const before = profileOf([{ title: 'old', ...entry, calls: '1-2' }], { ...head, functions: [['b', 'c', 'gone']] });
    const part = profileOf([{ title: 'new', ...entry, calls: '1' }], {
      ...head,
      functions: [['a', 'b', 'c']],
      recordedAt: '2026-02-01T00:00:00.000Z',
    });

    expect(
      functionsByTitle(
        updateProfile(before, [part], () => true),
        'a.js',
      ),
    ).toEqual({ new: ['b'], old: ['a', 'c'] });
  });

  test('a test that did not finish changes nothing', () => {
    const unfinished = ['one', 'two', 'new'].map((title) => ({ title, ran: '0', status: 'unfinished' }));

    expect(filesByTitle(update(partOf(unfinished, { unfiltered: true })), 'ran')).toEqual(filesByTitle(old, 'ran'));
  });

  test('a test is dropped only when all shards of an unfiltered run lack it, or its spec is gone', () => {
    const first = partOf([{ title: 'one' }], { total: 2, unfiltered: true });
    const second = partOf([], { current: 2, total: 2, unfiltered: true });
    const otherProject = partOf([{ title: 'zero', project: 'firefox' }], { unfiltered: true });

    expect(titles(update(first))).toEqual(['one', 'two']);
    expect(titles(update(otherProject))).toEqual(['one', 'two', 'zero']);
    expect(titles(update(first, second))).toEqual(['one']);
    expect(titles(updateProfile(old, [first], () => false))).toEqual(['one']);
  });

  test('the order of the parts does not matter, and a setup test that ran in each is joined', () => {
    const first = partOf([{ title: 'setup', ms: 5, ran: '0' }, { title: 'b' }], { total: 2 });
    const second = partOf([{ title: 'setup', ms: 7, ran: '1' }, { title: 'a' }], { current: 2, total: 2 });

    expect(formatProfile(update(first, second))).toBe(formatProfile(update(second, first)));
    expect(titles(update(first, second))).toEqual(['a', 'b', 'one', 'setup', 'two']);
    expect(filesByTitle(update(first, second), 'ran').setup).toEqual(['a.js', 'n.js']);
  });
});
