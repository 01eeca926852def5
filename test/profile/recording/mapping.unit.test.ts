import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { stretchesThatRan } from '../../../src/profile/coverage/stretches.js';
import { outlineOf } from '../../../src/profile/functions/outline.js';
import { functionSpans } from '../../../src/profile/functions/spans.js';
import { Locator } from '../../../src/profile/mapping/locate.js';
import { functionsThatRan, indexScript } from '../../../src/profile/mapping/script-index.js';
import { createProject } from '../../support/project.js';

function repository(files: Record<string, string>) {
  const project = createProject(files, { git: false });
  return { project, locator: new Locator(project.dir, Object.keys(files)) };
}

const filesThatRan = (index, stretches) => [...functionsThatRan(index, stretches).keys()].flatMap(({ files }) => files);
const filesOf = (script, locator) => filesThatRan(indexScript({ isNamed: false, ...script }, locator), 'whole');

test('a function that was not called is cut out of the one around it', () => {
  const functions = [
    [0, 100, 1],
    [10, 40, 0],
    [20, 30, 1],
    [40, 50, 3],
    [90, 100, 0],
  ].map(([startOffset, endOffset, count]) => ({ ranges: [{ startOffset, endOffset, count }] }));

  expect(stretchesThatRan(functions)).toEqual([0, 10, 20, 30, 40, 90]);
});

describe('a script with no map', () => {
  const files = {
    'shop/public/js/main.js': 'shop();\r\nmore();\r\n',
    'admin/public/js/main.js': 'admin();\n',
    'shop/public/index.html': '<script>\n  inline();\n</script>',
  };

  test.each([
    [
      'is told from its namesakes by its text',
      'http://a/js/main.js?v=2',
      'shop();\nmore();\n',
      ['shop/public/js/main.js'],
    ],
    ['may have code added by the server', 'http://a/main.js', 'hot();\nadmin();\n', ['admin/public/js/main.js']],
    ['leads to the page that it stands in', 'http://a/?q=1', '\n  inline();\n', ['shop/public/index.html']],
    ['leads nowhere when only its name is the same', 'http://cdn/js/main.js', 'other();', []],
  ])('%s', (_, url, source, expected) => {
    expect(filesOf({ url, source }, repository(files).locator)).toEqual(expected);
  });

  test('that names its own source counts as run wherever it loads', () => {
    const script = { url: 'webpack://admin/./admin/public/js/main.js?', source: 'changed()', isNamed: true };

    expect(filesThatRan(indexScript(script, repository(files).locator), [])).toEqual(['admin/public/js/main.js']);
  });

  test('is still found when the server answers for its map with a page', () => {
    const script = {
      url: 'http://a/main.js',
      source: 'admin();\n',
      map: { url: 'http://a/main.js.map', text: '<html>' },
    };

    expect(filesOf(script, repository(files).locator)).toEqual(['admin/public/js/main.js']);
  });
});

describe('a source of a map', () => {
  test.each([
    ['webpack://shop/./src/cart.ts', ['packages/shop/src/cart.ts']],
    ['C:\\build\\packages\\shop\\src\\cart.ts', ['packages/shop/src/cart.ts']],
    ['http://a/@fs/build/packages/shop/src/cart.ts?t=1', ['packages/shop/src/cart.ts']],
    ['http://a/node_modules/shop/src/cart.ts', []],
    ['http://a/vendor/cart.ts', []],
  ])('%s is found by its path', (address, expected) => {
    const { locator } = repository({ 'packages/shop/src/cart.ts': '', 'cart.ts': '' });

    expect(locator.byPath(address)).toEqual(expected);
  });

  function bundled(rename = (address: string) => address) {
    const { project, locator } = repository({
      'main.ts': `import { used } from './lib';\nimport old from './old.cjs';\nObject.assign(window, { used, old });`,
      'lib.ts': `export const used = (a: number) => a + Math.random();\nexport const unused = () => Date.now();`,
      'old.cjs': `window.loaded = true;\nmodule.exports = function () { return Date.parse('x'); };`,
    });
    const options = { absWorkingDir: project.dir, entryPoints: ['main.ts'], outfile: 'out.js', write: false };
    const [map, { text: source }] = buildSync({ ...options, bundle: true, sourcemap: true }).outputFiles;
    const data = JSON.parse(map.text);
    const text = JSON.stringify({ ...data, sources: data.sources.map(rename) });
    const index = indexScript(
      { url: 'http://a/out.js', isNamed: false, source, map: { url: 'http://a/out.js.map', text } },
      locator,
    );
    return (code: string) => filesThatRan(index, [source.indexOf(code), source.indexOf(code) + code.length]);
  }

  test('has not run when only the function that a bundler wrapped it in has', () => {
    const ranWith = bundled();

    expect(ranWith('window.loaded = true')).toEqual([]);
    expect(ranWith('Date.parse')).toEqual(['old.cjs']);
    expect(ranWith('Math.random')).toEqual(['lib.ts']);
  });

  test('counts as run wherever it loads when webpack may have lost one of its functions', () => {
    expect(bundled((address) => `webpack:///${address}`)('window.loaded = true')).toEqual(['lib.ts']);
  });
});

test('a function is named by its path of names, alike when it is recorded and when it is compared', () => {
  const source = `export default class Cart { total = () => 1; set coupon(code) {} #add() { return () => {}; } }
    app.get('/cart', async () => { items.map((item) => item); }).use(function () {});
    const routes = { 'GET /': wrap((() => 1) as Route) }, pairs = [['a', () => 1]];
    Cart.prototype.clear = () => <a onClick={() => {}} />;`;
  const names = functionSpans('a.tsx', source).map(({ name }) => name);

  expect(names).toEqual([
    'Cart › total',
    'Cart › set coupon',
    'Cart › #add',
    'Cart › #add › ()',
    'get(/cart)',
    'get(/cart) › map()',
    'use()',
    'routes › GET / › wrap()',
    'pairs › a',
    'Cart.prototype.clear',
    'Cart.prototype.clear › onClick',
  ]);
  expect([...outlineOf('a.tsx', source).scopes.keys()].sort()).toEqual(['', ...names].sort());
});

test.each([
  ['is minified', ['flag'], true],
  ['is not minified', [], false],
])('in a bundle that %s, what may have been folded and counts as run is %j', (_, expected, minify) => {
  const { project, locator } = repository({
    'main.ts': `import * as lib from './lib';\nObject.assign(window, lib);`,
    'lib.ts': `export function flag() { return true; }\nexport function time() { return Date.now(); }`,
  });
  const options = { absWorkingDir: project.dir, entryPoints: ['main.ts'], outfile: 'out.js', write: false };
  const [{ text }, { text: source }] = buildSync({ ...options, bundle: true, sourcemap: true, minify }).outputFiles;
  const index = indexScript({ url: 'http://a/out.js', source, map: { url: 'http://a/out.js.map', text } }, locator);

  expect([...functionsThatRan(index, []).values()].flatMap((names) => [...names])).toEqual(expected);
});

test('a function of which a minifier has left only its result counts as run, and one that nothing mentions does not', () => {
  const lib = 'const tax = (n) => n * 2;\nconst dead = (n) => n * 3;\nshow(tax(4));';
  const { locator } = repository({ 'lib.js': lib });
  const text = JSON.stringify({
    version: 3,
    sources: ['lib.js'],
    sourcesContent: [lib],
    names: [],
    mappings: 'AAEA,KAAK',
  });
  const script = { url: 'http://a/out.js', source: 'show(8);', map: { url: 'http://a/out.js.map', text } };
  expect([...functionsThatRan(indexScript(script, locator), []).values()]).toEqual([new Set(['tax'])]);
});

test.each([
  ['', true],
  ['/* a banner */', false],
])('with %j put before a bundle after its map was made, its functions are told apart: %s', (banner, expected) => {
  const body = (name) => `export function ${name}() { return document.querySelector(location.pathname).textContent; }`;
  const { project, locator } = repository({ 'lib.ts': ['one', 'two', 'three', 'four'].map(body).join('\n') });
  const options = { absWorkingDir: project.dir, entryPoints: ['lib.ts'], outfile: 'out.js', write: false };
  const [{ text }, { text: code }] = buildSync({ ...options, sourcemap: true, minify: true }).outputFiles;
  const script = { url: 'http://a/out.js', source: banner + code, map: { url: 'http://a/out.js.map', text } };
  expect(indexScript(script, locator).origins.map(({ spans }) => spans !== undefined)).toEqual([expected]);
});
