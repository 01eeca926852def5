// Plain repeats against `--provoke`, on the model-labelled collection in test/provoke/collection.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { checkout } from '../scripts/sandbox.mjs';
import { freePort } from '../scripts/shop.mjs';
import { createProject, node, PWLABS, writeFiles } from './support.mjs';

const REPLAYS = 10;
const COLLECTION = path.join(checkout, 'test/provoke/collection');

export default async function measure() {
  const cwd = createProject({ '.gitignore': 'test-results\nexport.txt\n' });
  const files = readdirSync(COLLECTION, { recursive: true }).filter((file) => file.endsWith('.js'));
  writeFiles(cwd, Object.fromEntries(files.map((file) => [file, readFileSync(path.join(COLLECTION, file))])));
  const env = { PORT: String(await freePort()) };
  const burnIn = (...args) => {
    const { ms, stdout } = node([PWLABS, 'burn-in', '--json', '--reporter=dot', ...args], { cwd, env, codes: [0, 1] });
    console.log(`  burn-in ${args.join(' ')}: ${(ms / 1000).toFixed(0)} s`);
    return { seconds: ms / 1000, tests: JSON.parse(stdout).tests };
  };

  const provoked = burnIn('--provoke');
  const listed = burnIn('--provoke=clock,random', 'chance');
  const plain = {
    15: burnIn('--repeat-each=15'),
    3: burnIn('--repeat-each=3'),
    // Of the sound tests, only those that a flaky one leans on.
    30: burnIn('--repeat-each=30', '--grep-invert=chance|(?<!(needs|spoils).spec.js) sound:'),
  };

  const isSound = ({ title }) => title.startsWith('sound');
  const isByChance = ({ title }) => /^(clock|random)/.test(title);
  const isReported = ({ failures, fragile }) => failures > 0 || fragile !== undefined;
  const flakyIn = ({ tests }) => tests.filter((test) => !isSound(test) && !isByChance(test));
  const caughtIn = (run) => flakyIn(run).filter(isReported).length;
  const titlesOf = (tests) => tests.map(({ title }) => `"${title}"`).join(', ') || 'none';

  const all = [...provoked.tests, ...listed.tests];
  const missed = [...flakyIn(provoked), ...listed.tests.filter(isByChance)].filter((test) => !isReported(test));
  const alarms = all.filter((test) => isSound(test) && test.fragile);
  const fragile = all.filter((test) => test.fragile);
  const misnamed = fragile.filter(({ title, fragile }) => !title.startsWith(fragile.cause));
  const passedReplays = await replayAll(fragile, cwd);

  const kinds = flakyIn(provoked).length;
  const byRepeats = [3, 30].map((times) => `${times} plain repeats caught ${caughtIn(plain[times])}`).join(', and ');
  const seconds = ({ seconds }) => `${seconds.toFixed(0)} s`;
  return [
    {
      name: 'flaky tests that --provoke missed',
      value: missed.length,
      atMost: 0,
      detail: `${titlesOf(missed)}. Of ${kinds} kinds of timing and order it caught ${caughtIn(provoked)}, ${flakyIn(provoked).filter(({ fragile }) => fragile).length} of them as fragile; ${byRepeats}`,
    },
    {
      name: 'false alarms',
      value: alarms.length,
      atMost: 0,
      detail: `${titlesOf(alarms)}, among ${provoked.tests.filter(isSound).length} sound tests`,
    },
    {
      name: 'findings with another cause than their label',
      value: misnamed.length,
      atMost: 0,
      detail: titlesOf(misnamed),
    },
    {
      name: 'replays that passed',
      value: passedReplays.length,
      atMost: 0,
      detail: `${titlesOf(passedReplays)}, among ${REPLAYS} runs each of ${fragile.length} replays`,
    },
    {
      name: 'time against 15 plain repeats',
      value: provoked.seconds / plain[15].seconds,
      unit: 'x',
      atMost: 1,
      detail: `${seconds(provoked)} against ${seconds(plain[15])}; 3 repeats take ${seconds(plain[3])}`,
    },
  ];
}

/** Gives a test for each run of its replay that did not fail. A replay mostly waits, so several run at once. */
async function replayAll(tests, cwd) {
  const passed = [];
  const queue = tests.values();
  const work = async () => {
    const port = String(await freePort());
    for (const test of queue) {
      // No replay here holds a word that a shell would change.
      const args = [PWLABS, ...test.fragile.replay.split(' ').slice(2), `--output=test-results/${port}`];
      for (let run = 0; run < REPLAYS; run++) {
        const output = await new Promise((resolve) => {
          execFile(process.execPath, args, { cwd, env: { ...process.env, PORT: port } }, (_, stdout) =>
            resolve(stdout),
          );
        });
        if (!/^ +\d+ failed$/m.test(output)) passed.push(test);
      }
    }
  };
  await Promise.all([work(), work(), work()]);
  return passed;
}
