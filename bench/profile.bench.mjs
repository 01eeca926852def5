import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { seededRandom } from '../test/support/seeded.mjs';
import { openShop } from './shop.mjs';
import { createProject, median, node, PLAYWRIGHT, PWLABS, paired, writeFiles } from './support.mjs';

const require = createRequire(import.meta.url);
const { encodeSet } = require('../dist/profile/storage/index-set.js');
const { formatProfile } = require('../dist/profile/storage/format.js');

const PROFILE = '.pwlabs/profile.json';
const FUNCTIONS = 20;
const HEAD = { version: 2, commit: null, recordedAt: '2026-01-01T00:00:00.000Z' };

export default async function measure() {
  return [...loading(), balance(), await overhead()];
}

/** Hard on the format: no two tests alike, and neither files nor functions lie in ranges. */
function loading() {
  const random = seededRandom(1);
  const files = Array.from({ length: 5000 }, (_, index) => `src/feature-${index % 97}/component-${index}.tsx`).sort();
  const names = Array.from({ length: FUNCTIONS }, (_, index) => `handleEvent${index}`).sort();
  const tests = Array.from({ length: 10_000 }, (_, index) => {
    const loaded = [...files.keys()].filter(() => random() < 0.6);
    const ran = loaded.filter(() => random() < 0.3);
    const calls = [...Array(ran.length * FUNCTIONS).keys()].filter(() => random() < 0.3);
    const sets = { loaded: encodeSet(loaded), ran: encodeSet(ran), calls: encodeSet(calls) };
    return {
      spec: `tests/${index % 800}.spec.ts`,
      title: ['cart › coupons', `case ${index}`],
      project: '',
      ms: 900,
      ...sets,
    };
  });
  const cwd = createProject({});
  writeFiles(cwd, { [PROFILE]: formatProfile({ ...HEAD, files, functions: files.map(() => names), tests }) });
  const source = (call) => `export function ${names[7]}() { ${call}(); }`;
  writeFiles(cwd, { [files.at(-1)]: source('b') });
  const built = (file) => JSON.stringify(path.join(PWLABS, '../../dist', file));
  const script = `
    const { openRecording } = require(${built('profile/lookup/recording.js')});
    const { sourcesOf } = require(${built('selection/sources.js')});
    const [root, file] = [process.cwd(), require('path').resolve('${files.at(-1)}')];
    const suite = { root, configDir: root, projects: [], webServers: [] };
    const before = new Map([[file, ${JSON.stringify(source('a'))}]]);
    openRecording({ dir: root }, root).then(async (recording) => {
      const testsFor = await recording.lookUp(sourcesOf(suite, [{ file, now: 'file' }], before, { files: [], links: [] }));
      const { tests } = testsFor(file);
      const [, peak] = /VmHWM:\\s*(\\d+)/.exec(process.platform === 'linux' ? require('fs').readFileSync('/proc/self/status') : '') ?? [];
      console.log(tests.length, (peak ?? process.resourceUsage().maxRSS) / 1024);
    });`;
  const runs = Array.from({ length: 5 }, () => node(['-e', script], { cwd }));
  const [selected, megabytes] = runs[0].stdout.split(' ').map(Number);
  const size = (statSync(path.join(cwd, PROFILE)).size / 2 ** 20).toFixed(1);
  const name = `a process that looks up an edit in 10,000 tests, 5,000 files and ${FUNCTIONS} functions a file`;
  return [
    { name: `peak memory of ${name}`, value: megabytes, unit: ' MB', atMost: 250, detail: `a ${size} MB file` },
    {
      name: 'its time',
      value: median(runs.map(({ ms }) => ms)),
      unit: ' ms',
      atMost: 1000,
      detail: `${selected} tests selected`,
    },
  ];
}

/** Log-normal durations, with a level for each spec, as slow tests keep company. Both splits are real `--list` runs. */
function balance() {
  const [random, shards] = [seededRandom(2), 8];
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const specs = Array.from({ length: 100 }, (_, index) => ({ spec: `s${index}.spec.js`, level: normal() }));
  const tests = specs.flatMap(({ spec, level }, index) =>
    Array.from({ length: 20 }, (_, at) => {
      return { spec, title: [`t${index * 20 + at}`], project: '', ms: Math.round(2000 * Math.exp(level + normal())) };
    }),
  );
  const source = (index) =>
    `for (let at = 0; at < 20; at++) require('@playwright/test').test('t' + (${index * 20} + at), () => {});`;
  const cwd = createProject({
    'playwright.config.js': 'module.exports = { fullyParallel: true };',
    ...Object.fromEntries(specs.map(({ spec }, index) => [spec, source(index)])),
    [PROFILE]: formatProfile({ ...HEAD, files: [], tests }),
  });
  const sum = (some) => some.reduce((total, { ms }) => total + ms, 0);
  const excess = (cli) => {
    const split = Array.from({ length: shards }, (_, index) => {
      const { stdout } = node([cli, 'test', '--list', `--shard=${index + 1}/${shards}`], { cwd });
      return [...stdout.matchAll(/› t(\d+)$/gm)].map(([, at]) => tests[at]);
    });
    if (new Set(split.flat()).size !== tests.length) throw new Error('The shards do not hold every test.');
    return (Math.max(...split.map(sum)) / (sum(tests) / shards) - 1) * 100;
  };
  return {
    name: 'slowest of 8 shards over the ideal, 2,000 long-tailed tests',
    value: excess(PWLABS),
    unit: '%',
    atMost: 3,
    detail: `Playwright's own split: ${excess(PLAYWRIGHT).toFixed(1)}%`,
  };
}

async function overhead() {
  const shop = await openShop('bundle');
  const { plain, recording } = await paired(
    { plain: () => shop.test([]).ms, recording: () => shop.test(['--record']).ms },
    3,
  );
  return {
    name: "time that --record adds to the shop's suite, its server included",
    value: (recording / plain - 1) * 100,
    unit: '%',
    atMost: 15,
    detail: `${Math.round(recording)} ms against ${Math.round(plain)} ms`,
  };
}
