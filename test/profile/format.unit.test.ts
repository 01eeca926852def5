import { truncateSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkProfile } from '../../src/profile/doctor.js';
import { hasCalled, readCalls, writeCalls } from '../../src/profile/storage/calls.js';
import { formatProfile } from '../../src/profile/storage/format.js';
import { decodeSet, encodeSet, isSet, setHas } from '../../src/profile/storage/index-set.js';
import { profileFile, readProfile, writeProfile } from '../../src/profile/storage/store.js';
import { examplesIn } from '../support/docs.js';
import { createProject } from '../support/project.js';
import { filesByTitle, functionsByTitle, PROFILE, profileOf } from './support.js';

// Every later release must open this. Add a sample for a new version; never change this one.
const VERSION_1 = `{"version":1,"commit":"0123456789abcdef0123456789abcdef01234567","recordedAt":"2026-12-21T09:30:00.000Z",
"files":[
"../lib/money.ts",
"src/cart.ts",
"src/main.ts"
],
"tests":[
{"spec":"tests/api.spec.ts","title":["is up"],"project":"","ms":12,"commit":null},
{"spec":"tests/cart.spec.ts","title":["cart","adds"],"project":"","ms":840,"loaded":"0-2","ran":"0,2"},
{"spec":"tests/cart.spec.ts","title":["cart","pays"],"project":"","ms":1300,"loaded":"#Bw==","ran":"#Bg==","commit":"89abcdef0123456789abcdef0123456789abcdef"}
]}
`;

const holding = (content) => createProject({ [PROFILE]: content }, { git: false });

describe('the stored format', () => {
  test('version 1 opens, and is written back byte for byte', () => {
    const profile = readProfile(holding(VERSION_1).dir);

    expect(filesByTitle(profile, 'ran')).toEqual({
      'is up': [],
      'cart > adds': ['../lib/money.ts', 'src/main.ts'],
      'cart > pays': ['src/cart.ts', 'src/main.ts'],
    });
    expect(formatProfile(profile)).toBe(VERSION_1);
  });

  test("the manual's example opens", () => {
    const example = examplesIn('docs/profile.md')[PROFILE];

    expect(functionsByTitle(JSON.parse(example), 'src/cart.ts', 'chromium')).toEqual({
      'cart > adds up': ['Cart › add', 'Cart › total'],
    });
    expect(filesByTitle(readProfile(holding(example).dir), 'ran', 'chromium')).toEqual({
      'cart > adds up': ['src/cart.ts', 'src/main.ts'],
    });
  });

  test('it opens after a formatter has been over it', () => {
    expect(readProfile(holding(JSON.parse(VERSION_1)).dir)).toEqual(JSON.parse(VERSION_1));
  });

  test('it opens after a Windows checkout', () => {
    expect(readProfile(holding(`\uFEFF${VERSION_1.replaceAll('\n', '\r\n')}`).dir).tests).toHaveLength(3);
  });

  test.each([
    ['cut short', VERSION_1.slice(0, 200), 'it is not JSON'],
    ['in conflict', `<<<<<<< HEAD\n${VERSION_1}`, 'it holds a merge conflict'],
    ['in conflict over a test', VERSION_1.replace('"tests":[', '$&\n<<<<<<< HEAD'), 'it holds a merge conflict'],
    ['null', 'null', 'its content is missing or wrong'],
    ['with no version', { tests: [] }, 'version is missing or wrong'],
    [
      'with too few lists of functions',
      profileOf([], { files: ['a.js'], functions: [] }),
      'functions does not match files',
    ],
    ['with a stray call', profileOf([{ title: 'a', calls: '0' }]), 'tests[0] names functions that are not listed'],
    ['with a bad duration', profileOf([{ title: 'a', ms: -1 }]), 'tests[0].ms is missing or wrong'],
    ['with an option for a commit', profileOf([], { commit: '--all' }), 'commit is missing or wrong'],
    [
      'with a huge range',
      profileOf([{ title: 'a', ran: '0-99999999999' }]),
      'tests[0] names files that are not listed',
    ],
  ])('a profile %s is called damaged', (_, content, problem) => {
    expect(() => readProfile(holding(content).dir)).toThrow(
      `profile.json is damaged, and was left as it is: ${problem}`,
    );
  });

  test('a newer version asks for an upgrade', () => {
    expect(() => readProfile(holding({ version: 3 }).dir)).toThrow(/format version 3, newer.*\n {2}Upgrade pwlabs/);
  });

  test('a file over the size limit is refused unread', () => {
    const project = holding('');
    truncateSync(project.path(PROFILE), 101 * 2 ** 20);

    expect(() => readProfile(project.dir)).toThrow('over the limit of 100 MB');
  });

  test('the functions that a test ran read back as they were written', () => {
    const files = fc.array(fc.option(fc.array(fc.boolean(), { maxLength: 30 })), { size: 'large', maxLength: 80 });
    const property = fc.property(files, (all) => {
      const sizes = all.map((marks) => marks?.length ?? 7);
      const called = new Map(
        all.flatMap((marks, file) => (marks ? [[file, [...marks.keys()].filter((at) => marks[at])]] : [])),
      );
      const entry = writeCalls(called, sizes);
      expect(readCalls(entry, sizes)).toEqual(called);
      expect(sizes.map((size, file) => size > 0 && hasCalled(entry, sizes, file, [size - 1]))).toEqual(
        all.map((marks) => marks?.at(-1) ?? false),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });

  test('a profile that would be over the size limit is kept by file', () => {
    const { dir } = holding('');
    const entry = { title: 'a', loaded: '0', ran: '0', calls: '0' };
    writeProfile(
      profileFile(dir),
      profileOf([entry], { version: 2, files: ['a.js'], functions: [['f'.repeat(101 * 2 ** 20)]] }),
    );

    expect(readProfile(dir).tests).toEqual([
      { spec: 'a.spec.ts', title: ['a'], project: '', ms: 100, loaded: '0', ran: '0' },
    ]);
  });

  test('a set of files reads back as it was written, in at most a sixth of a character a file', () => {
    const sets = fc.uniqueArray(fc.nat(599), { size: 'large' }).map((indexes) => indexes.sort((a, b) => a - b));
    const property = fc.property(sets, fc.nat(700), (indexes, probe) => {
      const set = encodeSet(indexes);
      expect(decodeSet(set)).toEqual(indexes);
      expect(indexes.filter((index) => setHas(set, index))).toEqual(indexes);
      expect(setHas(set, probe)).toBe(indexes.includes(probe));
      expect(isSet(set, probe)).toBe(indexes.every((index) => index < probe));
      expect(set.length).toBeLessThanOrEqual(101);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test.each(['#', '#AAA', '#A AA', '#A=AA', '#AA==AAAA', '#*AAAAAAA', '#AA-A', '#AA_A', '#AAŁA'])(
    '%s is no set',
    (text) => {
      expect(isSet(text, 1000)).toBe(false);
    },
  );
});

describe('doctor', () => {
  const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString();

  test('has nothing to say without a profile', async () => {
    expect(await checkProfile(createProject({}, { git: false }))).toEqual([]);
  });

  test('gives the age in time and in commits', async () => {
    const project = createProject({});
    const commit = project.git('rev-parse', 'HEAD');
    project.commit({ [PROFILE]: profileOf([{ title: 'a' }], { commit, recordedAt: daysAgo(3) }) });

    const finding = `1 test and 0 app files, recorded at ${commit.slice(0, 7)}, 3 days ago, 1 commit behind`;
    expect(await checkProfile(project)).toEqual([{ name: 'profile', status: 'ok', finding }]);
  });

  test('warns of an old profile, and fails a damaged one', async () => {
    expect(await checkProfile(holding(profileOf([], { recordedAt: daysAgo(45) })))).toMatchObject([
      { status: 'warn', finding: expect.stringContaining('45 days ago') },
    ]);
    expect(await checkProfile(holding('{'))).toMatchObject([
      { status: 'fail', finding: expect.stringContaining('damaged'), cure: expect.stringContaining('--record') },
    ]);
  });
});
