import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { readCalls, sizesOf } from '../../src/profile/storage/calls.js';
import { decodeSet } from '../../src/profile/storage/index-set.js';
import { LAUNCH_OPTIONS } from '../support/parts.js';

export const PROFILE = '.pwlabs/profile.json';

/** A profile, or with `part` a part, from entries whose facts default to those of a plain test. */
export function profileOf(tests, head = {}) {
  return {
    version: 1,
    commit: 'a'.repeat(40),
    recordedAt: '2026-01-01T00:00:00.000Z',
    files: [],
    ...head,
    tests: tests.map(({ title, ...test }) => ({
      spec: 'a.spec.ts',
      title: [title].flat(),
      project: '',
      ms: 100,
      ...test,
    })),
  };
}

/** The functions that each test ran of one file, by title. */
export function functionsByTitle(profile, file: string) {
  const index = profile.files.indexOf(file);
  const names = (test) =>
    readCalls(test, sizesOf(profile))
      .get(index)
      ?.map((place) => profile.functions[index][place]) ?? [];
  return Object.fromEntries(profile.tests.map((test) => [test.title.join(' > '), names(test)]));
}

/** The names of the files in one set of each test, by title. */
export function filesByTitle(profile, set: 'loaded' | 'ran') {
  const names = (test) => decodeSet(test[set] ?? '').map((index) => profile.files[index]);
  return Object.fromEntries(profile.tests.map((test) => [test.title.join(' > '), names(test)]));
}

const page = (script: string) =>
  `<!doctype html><script type="module" src="${script}"></script><output></output>
  <a href="/?call=pear" target="_blank">tab</a> <a href="/?call=plum">link</a>`;

/** An app of three features. `/?call=pear` runs that one on load, and `call('pear')` runs it later. */
export const APP = {
  'app/index.html': page('/src/main.js'),
  'app/src/main.js': `import { apple } from './apple.js';
import { Pear } from './pear.js';
import { plum } from './süß plum/index.js';
import { LABEL } from './label.js';
const features = { apple, pear: () => new Pear().name(), plum };
window.call = (name) => { document.querySelector('output').value = name ? features[name]() : LABEL.text; };
window.call(new URLSearchParams(location.search).get('call'));`,
  'app/src/apple.js': `// 🍏 é\r\nwindow.apples = [];\r\nexport function apple() {\r\n  return 'apple' + apples.join();\r\n}\r\n`,
  'app/src/pear.js': `export class Pear {\n  name() { return 'pear' + location.hash; }\n}\n`,
  'app/src/süß plum/index.js': `window.plums = [];\nexport const plum = () => {\n  return 'plum' + plums.join();\n};\n`,
  'app/src/label.js': `export const LABEL = { text: 'ready' + location.hash };\n`,
  'server/main.js': 'export const unrelated = () => process.pid;\n',
};

/** The page of a bundle of the app. */
export const BUNDLE_PAGE = page('/main.js');

export const CONFIG = `export default { workers: 1, timeout: 90_000, expect: { timeout: 60_000 },
  use: { launchOptions: ${LAUNCH_OPTIONS} } };`;

/** Serves a folder on loopback until the test ends. Gives its address. */
export async function serve(dir: string) {
  const server = createServer(async (request, response) => {
    const file = decodeURIComponent(new URL(request.url ?? '', 'http://app').pathname).replace(/\/$/, '/index.html');
    const content = await readFile(path.join(dir, file)).catch(() => undefined);
    const type = `${file.endsWith('.js') ? 'text/javascript' : 'text/html'}; charset=utf-8`;
    response.writeHead(content ? 200 : 404, { 'content-type': type }).end(content);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** The titles of the tests that loaded a file, or with `name` that ran one of its functions. */
export function testsOf(profile, file: string, name?: string) {
  const byTitle = name ? functionsByTitle(profile, file) : filesByTitle(profile, 'loaded');
  return Object.keys(byTitle)
    .filter((title) => byTitle[title].includes(name ?? file))
    .sort();
}
