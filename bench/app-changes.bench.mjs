// Breaks each function of the shop's front end, and checks what burn-in selects from a recorded profile.

import { readFileSync } from 'node:fs';
import path from 'node:path';
import { mutantsOf } from '../test/support/mutation.mjs';
import { openShop, PUBLIC } from './shop.mjs';
import { writeFiles } from './support.mjs';

const PROFILE = '.pwlabs/profile.json';

export default async function measure() {
  return [...(await mutations('modules')), ...(await mutations('bundle'))];
}

/** Makes each function throw in turn, asks burn-in what it selects, and runs all the other tests: none may fail. */
async function mutations(serving) {
  const shop = await openShop(serving);
  shop.test(['--record']);
  const { tests } = JSON.parse(readFileSync(path.join(shop.cwd, PROFILE), 'utf8'));
  const scripts = Object.keys(shop.files).filter((file) => file.startsWith(PUBLIC) && file.endsWith('.js'));
  const mutants = mutantsOf(shop.cwd, scripts);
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
  for (const { file, source } of mutants) {
    shop.change({ [file]: source });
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
