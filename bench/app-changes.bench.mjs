// Edits each function of the shop, and compares what burn-in selects from a recorded profile with the tests that call it.

import { readFileSync } from 'node:fs';
import path from 'node:path';
import { beginWith, bodiesIn, mutantsOf } from '../test/support/mutation.mjs';
import { openShop, PUBLIC } from './shop.mjs';
import { writeFiles } from './support.mjs';

/** The server writes down its own functions' calls, and those that a page reports. */
const LOG = `const { appendFileSync } = process.getBuiltinModule('node:fs');
process.getBuiltinModule('node:diagnostics_channel').subscribe('http.server.request.start', ({ request }) => {
  if (request.headers.ran) appendFileSync('out/calls.txt', request.headers.ran + '\\n');
});\n`;

export default async function measure() {
  const shops = { modules: await openShop('modules'), bundle: await openShop('bundle') };
  const scripts = Object.keys(shops.modules.files).filter((file) => /^app\/.*\.js$/.test(file));
  const [browser, server] = [true, false].map((is) => scripts.filter((file) => file.startsWith(PUBLIC) === is));
  for (const shop of Object.values(shops)) {
    // The logins come first, so that the recording and the probes all start from stored sessions.
    shop.pwlabs(['auth', 'login']);
    shop.test(['--record', '--workers=1']);
  }
  const { tests } = JSON.parse(readFileSync(path.join(shops.modules.cwd, '.pwlabs/profile.json'), 'utf8'));
  const calls = new Map([browser, server].map((files) => [files, callsOf(shops.modules, files, tests)]));
  return [
    ...compare('the front end, as modules', shops.modules, browser, calls.get(browser)),
    ...compare('the front end, as a minified bundle', shops.bundle, browser, calls.get(browser)),
    ...compare('the server', shops.modules, server, calls.get(server)),
  ];
}

/** Gives each test with the functions that it calls. It uses no coverage: each function reports itself, to a test run alone. */
function callsOf(shop, files, tests) {
  const probe = (file, id) =>
    file.startsWith(PUBLIC)
      ? `{ const call = new XMLHttpRequest(); call.open('GET', '/api/health', false); call.setRequestHeader('ran', '${id}'); call.send(); }`
      : `process.getBuiltinModule('node:fs').appendFileSync('out/calls.txt', '${id}\\n');`;
  const probed = { 'app/server.js': shop.files['app/server.js'] };
  for (const file of files)
    probed[file] = beginWith(shop.files[file], bodiesIn(file, shop.files[file]), (at) => probe(file, `${file} ${at}`));
  shop.change({ ...probed, 'app/server.js': LOG + probed['app/server.js'] });
  const calls = tests.map((test) => {
    const line = [path.relative('tests', test.spec), ...test.title].join(' › ');
    writeFiles(shop.cwd, { 'out/list.txt': line, 'out/calls.txt': '' });
    shop.test(['--test-list=out/list.txt']);
    return { ...test, called: new Set(readFileSync(path.join(shop.cwd, 'out/calls.txt'), 'utf8').split('\n')) };
  });
  shop.change(shop.files);
  return calls;
}

function compare(part, shop, files, tests) {
  const results = files.flatMap((file) =>
    mutantsOf(shop.cwd, [file]).map(({ name, source }, at) => {
      writeFiles(shop.cwd, { [file]: source });
      const { selected } = JSON.parse(shop.pwlabs(['burn-in', '--base-branch=main', '--dry-run', '--json']).stdout);
      writeFiles(shop.cwd, { [file]: shop.files[file] });
      const isSelected = ({ spec, title }) =>
        selected.some((it) => it.file === spec && (it.tests?.includes(title.join(' › ')) ?? true));
      const callers = tests.filter(({ called }) => called.has(`${file} ${at}`));
      const missed = callers.filter((test) => !isSelected(test)).map(({ title }) => `${title.at(-1)} (${name})`);
      return { selected: tests.filter(isSelected).length, callers: callers.length, missed };
    }),
  );
  const [selected, callers] = ['selected', 'callers'].map((key) => results.reduce((sum, each) => sum + each[key], 0));
  const missed = results.flatMap((each) => each.missed);
  return [
    { name: `callers missed in ${part}`, value: missed.length, atMost: 0, detail: missed.join('; ') || 'none' },
    {
      name: `tests selected for each caller in ${part}`,
      value: selected / callers,
      unit: 'x',
      atMost: 1.2,
      detail: `${results.length} functions and ${tests.length} tests: ${selected} selected, ${callers} call them`,
    },
  ];
}
