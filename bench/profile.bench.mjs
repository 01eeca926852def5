import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { parseSync, Visitor } from 'oxc-parser';
import { checkout } from '../scripts/sandbox.mjs';
import { createProject, node, PLAYWRIGHT, PWLABS, paired, writeFiles } from './support.mjs';

const require = createRequire(import.meta.url);
const { encodeSet } = require('../dist/profile/file-set.js');
const { formatProfile } = require('../dist/profile/format.js');

const PROFILE = '.pwlabs/profile.json';
const PUBLIC = 'app/public';
const HEAD = { version: 1, commit: null, recordedAt: '2026-01-01T00:00:00.000Z' };

export default async function measure() {
  return [loading(), balance(), await overhead(), ...(await mutations('modules')), ...(await mutations('bundle'))];
}

/** The worst case for the format: no two tests alike, and files that do not lie in ranges. */
function loading() {
  const random = seeded(1);
  const files = Array.from({ length: 5000 }, (_, index) => `src/feature-${index % 97}/component-${index}.tsx`).sort();
  const tests = Array.from({ length: 10_000 }, (_, index) => {
    const loaded = [...files.keys()].filter(() => random() < 0.6);
    const sets = { loaded: encodeSet(loaded), ran: encodeSet(loaded.filter(() => random() < 0.3)) };
    return {
      spec: `tests/${index % 800}.spec.ts`,
      title: ['cart › coupons', `case ${index}`],
      project: '',
      ms: 900,
      ...sets,
    };
  });
  const cwd = createProject({});
  writeFiles(cwd, { [PROFILE]: formatProfile({ ...HEAD, files, tests }) });
  const script = `
    const { openRecording } = require(${JSON.stringify(path.join(PWLABS, '../../dist/profile/recording.js'))});
    openRecording({ dir: process.cwd() }, process.cwd()).then((recording) => {
      const tests = recording.testsFor({ file: '${files[0]}', before: 'f = () => a()', after: 'f = () => b()' });
      const [, peak] = /VmHWM:\\s*(\\d+)/.exec(process.platform === 'linux' ? require('fs').readFileSync('/proc/self/status') : '') ?? [];
      console.log(tests.length, (peak ?? process.resourceUsage().maxRSS) / 1024);
    });`;
  const { stdout, ms } = node(['-e', script], { cwd });
  const [selected, megabytes] = stdout.split(' ').map(Number);
  const size = (statSync(path.join(cwd, PROFILE)).size / 2 ** 20).toFixed(1);
  return {
    name: 'peak memory of a process that opens 10,000 tests over 5,000 files',
    value: megabytes,
    unit: ' MB',
    atMost: 150,
    detail: `a ${size} MB file; ${selected} tests selected in ${Math.round(ms)} ms`,
  };
}

/** Log-normal durations, with a level for each spec, as slow tests keep company. Both splits are real `--list` runs. */
function balance() {
  const [random, shards] = [seeded(2), 8];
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
    name: "time that --record adds to the shop's suite",
    value: (recording / plain - 1) * 100,
    unit: '%',
    atMost: 20,
    detail: `${Math.round(recording)} ms against ${Math.round(plain)} ms`,
  };
}

/** Makes each function throw in turn, asks burn-in what it selects, and runs all the other tests: none may fail. */
async function mutations(serving) {
  const shop = await openShop(serving);
  shop.test(['--record']);
  const { tests } = JSON.parse(readFileSync(path.join(shop.cwd, PROFILE), 'utf8'));
  const mutants = Object.entries(shop.files).flatMap(([file, text]) =>
    file.startsWith(PUBLIC) && file.endsWith('.js') ? mutantsOf(file, text) : [],
  );
  const run = (some, flags) => {
    if (some.length === 0) return 0;
    const lines = some.map(({ spec, title }) => [path.relative('tests', spec), ...title].join(' › '));
    writeFiles(shop.cwd, { 'out/list.txt': lines.join('\n') });
    const { stats } = JSON.parse(shop.test(['--test-list=out/list.txt', '--reporter=json', ...flags], [0, 1]).stdout);
    const ran = stats.expected + stats.unexpected + stats.skipped;
    if (ran !== some.length) throw new Error(`${ran} of ${some.length} tests ran.`);
    return stats.unexpected;
  };

  let [missed, share] = [0, 0];
  const proven = new Set();
  for (const { file, text } of mutants) {
    shop.change({ [file]: text });
    const { selected } = JSON.parse(shop.pwlabs(['burn-in', '--base-branch=main', '--dry-run', '--json']).stdout);
    const isSelected = ({ spec, title }) =>
      selected.some((it) => it.file === spec && (it.tests?.includes(title.join(' › ')) ?? true));
    share += tests.filter(isSelected).length / tests.length / mutants.length;
    missed += run(
      tests.filter((test) => !isSelected(test)),
      [],
    );
    // That the breaks are real is shown once a file, since each failure waits out a timeout.
    const needsProof = serving === 'modules' && !proven.has(file);
    if (needsProof && run(tests.filter(isSelected), ['-x', '--timeout=4000']) > 0) proven.add(file);
    shop.change({ [file]: shop.files[file] });
  }
  const proof = serving === 'modules' ? `; a selected test was seen to fail for ${proven.size} of the files` : '';
  const detail = `${mutants.length} functions in ${new Set(mutants.map(({ file }) => file)).size} files${proof}`;
  return [
    { name: `failing tests that burn-in misses, shop as ${serving}`, value: missed, atMost: 0, detail },
    {
      name: `share of the suite that it selects, shop as ${serving}`,
      value: share * 100,
      unit: '%',
      atMost: 49.9,
      detail: `the mean, of ${tests.length} tests`,
    },
  ];
}

function mutantsOf(file, text) {
  const bodies = [];
  const add = ({ body }) => bodies.push(body);
  const visitor = new Visitor({ FunctionDeclaration: add, FunctionExpression: add, ArrowFunctionExpression: add });
  visitor.visit(parseSync(file, text).program);
  return bodies.map(({ start, end }) => ({
    file,
    text: `${text.slice(0, start)}{ throw new Error('broken'); }${text.slice(end)}`,
  }));
}

/** A copy of the demo, without the test that always hangs. */
async function openShop(serving) {
  const root = path.join(checkout, 'examples/shop');
  const names = readdirSync(root, { recursive: true })
    .map((name) => name.replaceAll(path.sep, '/'))
    .filter((name) => /^(app\/|tests\/|[^/.][^/]*$)/.test(name) && statSync(path.join(root, name)).isFile())
    .filter((name) => name !== 'tests/api/export.spec.ts');
  const files = Object.fromEntries(names.map((name) => [name, readFileSync(path.join(root, name), 'utf8')]));
  const cwd = createProject({ ...files, '.gitignore': 'test-results\n.auth\n.pwlabs\nout\n' });
  const env = { PWLABS_CONFIG: 'pwlabs.embedded.config.ts', SHOP_PORT: await freePort(), SLACK_WEBHOOK_URL: '' };
  if (serving === 'bundle') env.SHOP_PUBLIC_DIR = path.join(cwd, 'out');

  function change(more) {
    writeFiles(cwd, more);
    if (serving !== 'bundle') return;
    const options = { bundle: true, minify: true, sourcemap: true, format: 'esm' };
    buildSync({ ...options, absWorkingDir: cwd, entryPoints: [`${PUBLIC}/main.js`], outdir: 'out' });
  }
  change({ 'out/index.html': files[`${PUBLIC}/index.html`] });
  const pwlabs = (args, codes) => node([PWLABS, ...args], { cwd, env, codes });
  return { cwd, files, change, pwlabs, test: (args, codes) => pwlabs(['test', ...args], codes) };
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}

function seeded(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}
