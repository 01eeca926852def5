// Makes each function of a suite's support code throw, and compares the tests that break with those that are selected.

import { checkMutants, mutantsOf, suiteBehindFixtures } from '../test/support/mutation.mjs';
import { openShop } from './shop.mjs';
import { createProject, node, PLAYWRIGHT, PWLABS } from './support.mjs';

const SPECS = 200;
const PAGES = 20;
/** Each mutant costs a run of the whole suite, so one page object in this many is broken. */
const EVERY = 4;

export default async function measure() {
  return [...(await generatedSuite()), await demo()];
}

async function generatedSuite() {
  const dir = createProject(suiteBehindFixtures({ specs: SPECS, pages: PAGES, seed: 1 }));
  const pages = Array.from({ length: PAGES / EVERY }, (_, index) => `support/page${index * EVERY}.ts`);
  const mutants = mutantsOf(dir, pages).filter(({ name }) => /open|read/.test(name));
  const onlyChanged = () => ({
    peer: Number(/in (\d+) file/.exec(node([PLAYWRIGHT, 'test', '--only-changed', '--list'], { cwd: dir }).stdout)[1]),
  });
  const results = await checkMutants(dir, mutants, pwlabsIn(dir), onlyChanged);
  const row = (callers, method) => {
    const some = results.filter(({ name }) => name.includes(method));
    return {
      name: `specs selected for each that fails, for a method that ${callers} of its class call`,
      value: sum(some, 'selectedSpecs') / sum(some, 'failedSpecs'),
      unit: 'x',
      atMost: 1.1,
      detail:
        `${some.length} of ${PAGES} page objects, ${SPECS} specs: ${sum(some, 'failedSpecs')} failed, ` +
        `${sum(some, 'selectedSpecs')} selected, ${sum(some, 'peer')} by --only-changed`,
    };
  };
  return [row('all users', 'open'), row('only some users', 'read'), missesIn('the generated suite', results)];
}

async function demo() {
  const { cwd, files, env } = await openShop('modules');
  const support = Object.keys(files).filter((name) => /^tests\/.*(?<!\.spec)\.ts$/.test(name));
  return missesIn('the demo', await checkMutants(cwd, mutantsOf(cwd, support), pwlabsIn(cwd, env)));
}

function missesIn(suite, results) {
  const missed = results.flatMap(({ name, missed }) => missed.map((test) => `${test} (${name})`));
  const counts = `${results.length} mutants failed ${sum(results, 'failedSpecs')} specs and selected ${sum(results, 'selectedSpecs')}`;
  if (sum(results, 'failedSpecs') === 0) throw new Error(`No mutant broke a test of ${suite}.`);
  return {
    name: `failing tests missed in ${suite}`,
    value: missed.length,
    atMost: 0,
    detail: [counts, ...missed].join('; '),
  };
}

function pwlabsIn(cwd, always = {}) {
  return (args, env) => node([PWLABS, ...args], { cwd, env: { ...always, ...env }, codes: [0, 1] });
}

function sum(results, key) {
  return results.reduce((total, result) => total + result[key], 0);
}
