// Breaks each source file of a Next.js and a Vite app in turn, and counts the false greens: the times that
// `test --affected` exits 0 while the whole suite fails.
//
//   MUTATION_APP=next|vite    one app
//   MUTATION_MODE=built|dev   one way to serve it
//   MUTATION_NAME=TEXT        the mutations whose names contain the text
//   MUTATION_CHECK=1          selects nothing, and checks that each mutation fails the whole suite

import { renameSync } from 'node:fs';
import path from 'node:path';
import { openApp } from './mutation/app.mjs';
import next from './mutation/next-mutations.mjs';
import vite from './mutation/vite-mutations.mjs';
import { median } from './support.mjs';

const MUTATIONS = { next, vite };
const AFFECTED = ['--affected', '--base-branch=main'];
const { MUTATION_NAME = '', MUTATION_CHECK } = process.env;

export default async function measure() {
  const rows = [];
  for (const name of chosen('MUTATION_APP', Object.keys(MUTATIONS))) {
    const mutations = Object.entries(MUTATIONS[name]).filter(([title]) => title.includes(MUTATION_NAME));
    if (mutations.length === 0) continue;
    for (const mode of chosen('MUTATION_MODE', ['built', 'dev'])) {
      const app = await openApp(name, mode);
      const edited = Object.values(MUTATIONS[name]).flatMap(Object.keys);
      const left = app.sources.filter((file) => !edited.includes(file));
      if (left.length > 0) throw new Error(`Add a mutation to ${name}-mutations.mjs for: ${left.join(', ')}`);
      rows.push(...(MUTATION_CHECK ? checkMutations : countFalseGreens)(`${name}, ${mode}`, app, mutations));
    }
  }
  if (rows.length === 0) throw new Error(`No mutation has "${MUTATION_NAME}" in its name. Check MUTATION_NAME.`);
  return rows;
}

function chosen(variable, choices) {
  const value = process.env[variable];
  if (value && !choices.includes(value)) throw new Error(`${variable} is "${value}". Use ${choices.join(' or ')}.`);
  return value ? [value] : choices;
}

function checkMutations(label, app, mutations) {
  app.test([]);
  const unnoticed = mutations.flatMap(([title, edits]) => {
    const isNoticed = app.withEdits(edits, () => fails(app, []));
    console.log(`    ${label}: ${title}: the suite ${isNoticed ? 'fails' : 'PASSES'}`);
    return isNoticed ? [] : [title];
  });
  return [countRow(`mutations that fail no test (${label})`, unnoticed, mutations)];
}

function countFalseGreens(label, app, mutations) {
  app.test(['--record']);
  const total = countTests(app, []);
  const results = mutations.map(([title, edits]) =>
    app.withEdits(edits, () => {
      let suiteFails;
      const judge = () => {
        const share = countTests(app, AFFECTED) / total;
        if (share === 1) return { share, verdict: 'whole suite' };
        if (fails(app, AFFECTED)) return { share, verdict: 'caught' };
        suiteFails ??= fails(app, []);
        return { share, verdict: suiteFails ? 'FALSE GREEN' : 'FAILS NO TEST' };
      };
      const [bare, recorded] = [withoutProfile(app, judge), judge()];
      console.log(`    ${label}: ${title}: no profile ${describe(bare)}; with one ${describe(recorded)}`);
      return { title, bare, recorded, suiteFails };
    }),
  );
  const falseGreens = (key) => results.filter((it) => it[key].verdict === 'FALSE GREEN').map(({ title }) => title);
  const unnoticed = results.filter(({ suiteFails }) => suiteFails === false).map(({ title }) => title);
  const shares = results.map(({ recorded }) => recorded.share);
  return [
    countRow(`false greens with no profile (${label})`, falseGreens('bare'), mutations),
    countRow(`false greens with a profile (${label})`, falseGreens('recorded'), mutations),
    countRow(`true greens, whose mutations prove nothing (${label})`, unnoticed, mutations),
    {
      name: `median share of tests selected with a profile (${label})`,
      value: 100 * median(shares),
      unit: '%',
      // Selecting everything has no false green either. A profile must leave tests out of the typical change.
      atMost: 75,
      detail: `${total} tests; ${shares.filter((share) => share === 1).length} of ${shares.length} mutations select all`,
    },
  ];
}

function withoutProfile({ cwd }, use) {
  const [kept, hidden] = [path.join(cwd, '.pwlabs'), `${cwd}-profile`];
  renameSync(kept, hidden);
  const result = use();
  renameSync(hidden, kept);
  return result;
}

/** Listing starts no server. */
function countTests(app, args) {
  const { stdout } = app.test([...args, '--list']);
  return Number(/^Total: (\d+) test/m.exec(stdout)?.[1] ?? 0);
}

/** Whether a test fails. A run that ends red for another reason, such as a broken build, is an error. */
function fails(app, args) {
  const { code, stdout, stderr } = app.test([...args, '--max-failures=1'], [0, 1]);
  if (code === 1 && !/\b1 failed\b/.test(stdout))
    throw new Error(`No test failed, yet the run did:\n${stdout}${stderr}`);
  return code === 1;
}

function describe({ share, verdict }) {
  return `${Math.round(100 * share)}%, ${verdict}`;
}

function countRow(name, titles, mutations) {
  const detail = `${mutations.length} mutations${titles.length > 0 ? `: ${titles.join('; ')}` : ''}`;
  return { name, value: titles.length, atMost: 0, detail };
}
