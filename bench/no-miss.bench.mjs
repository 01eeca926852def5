// The long run of test/selection/generated.test.ts. SEEDS=0-499 is the default; SEEDS=17 checks one suite.
import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fillCodeCache } from '../test/support/fill-code-cache.mjs';
import { checkSuite, generateSuite } from '../test/support/generated/suite.mjs';
import { commitAll, createProject, PLAYWRIGHT, PWLABS, sandbox } from './support.mjs';

export default async function measure() {
  const [first, last = first] = (process.env.SEEDS ?? '0-499').split('-').map(Number);
  const seeds = Array.from({ length: last - first + 1 }, (_, index) => first + index).values();
  const env = { ...process.env, ...fillCodeCache(sandbox) };
  const results = [];
  const work = async () => {
    for (const seed of seeds) results.push(await check(generateSuite(seed), env));
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));

  const sum = (valueIn) => results.reduce((total, result) => total + Number(valueIn(result)), 0);
  const row = (name, key, detail) => ({ name, value: sum((result) => result[key].length), atMost: 0, detail });
  const broken = `${results.length} suites, ${sum(({ isBroken }) => isBroken)} of them broken by their edit`;
  return [
    row('failing tests that burn-in missed', 'missed', broken),
    row(
      'tests that failed only in burn-in',
      'falseAlarms',
      `it ran ${sum(({ ran }) => ran)} of ${sum(({ total }) => total)} tests`,
    ),
  ];
}

async function check(suite, env) {
  const cwd = createProject(suite.files);
  const runner = (cli) => (args, more) =>
    new Promise((resolve) => {
      execFile(process.execPath, [cli, ...args], { cwd, env: { ...env, ...more } }, (error, stdout, stderr) =>
        resolve({ code: error ? error.code : 0, output: stdout + stderr }),
      );
    });
  const tools = { commit: () => commitAll(cwd), playwright: runner(PLAYWRIGHT), pwlabs: runner(PWLABS) };
  const result = await checkSuite(cwd, suite, tools).catch((cause) => {
    throw new Error(`Seed ${suite.seed} could not be checked.`, { cause });
  });
  const wrong = [...result.missed, ...result.falseAlarms];
  if (wrong.length > 0) console.log(`  seed ${suite.seed}, ${suite.kind}: ${wrong.join(', ')}`);
  rmSync(cwd, { recursive: true });
  return result;
}
