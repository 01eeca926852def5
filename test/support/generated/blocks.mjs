// The building blocks of a generated suite. Each gives its files, some tests that see the text "good", and the ways
// to break it: an edit to one file, as the text to replace and its replacement. A block that `affectsAll` is meant to
// select the tests of the other blocks too.
import path from 'node:path';

const BAD = ['good', 'bad'];

/** A block takes a name that is its own, a random `choose`, and `to`, which leads from its spec to a path. */
export const BLOCKS = {
  'a path that is built'({ id, choose, to }) {
    const dir = choose([`data/${id}`, `tests/${id}`, `assets/${id}/deep`]);
    const extension = choose(['txt', 'json', 'md', 'js', 'csv']);
    const isInHelper = choose([true, false]);
    const up = isInHelper ? '..' : to('.');
    const [declare, root] = choose([
      ['', `path.resolve(__dirname, '${up}')`],
      ['', 'process.cwd()'],
      [`const ${id}Url = new URL('${up}/', 'file://' + __filename);`, `require('node:url').fileURLToPath(${id}Url)`],
      [`const ${id}Root = path.join(__dirname, '${up}');`, `${id}Root`],
      [`const ${id}Dirs = { root: __dirname + '/${up}' };`, `${id}Dirs.root`],
      [`import { ROOT as ${id}Root } from '${up}/lib/places';`, `${id}Root`],
      [`import * as ${id}Places from '${up}/lib/places';`, `${id}Places.ROOT`],
      [`import { findRoot as ${id}Root } from '${up}/lib/places';`, `${id}Root()`],
      ['', `(process.env.NOT_SET ?? '.')`],
    ]);
    const name = isInHelper ? 'name' : choose([`'item'`, `${id}Name`, `'ITEM'.toLowerCase()`]);
    const built = choose([
      `path.join(${root}, '${dir}', ${name} + '.${extension}')`,
      `path.resolve(${root}, \`${dir}/\${${name}}.${extension}\`)`,
      `\`\${${root}}/${dir}/\${${name}}.${extension}\``,
      `${root} + '/${dir}/' + ${name} + '.${extension}'`,
      `[${root}, '${dir}', ${name} + '.${extension}'].join('/')`,
    ]);
    const read = `fs.readFileSync(${built}, 'utf8')`;
    const file = `${dir}/item.${extension}`;
    return {
      files: {
        [file]: '// good',
        ...(isInHelper && { [`lib/${id}.ts`]: `${NODE} ${declare} export const ${id} = (name) => ${read};` }),
      },
      head: isInHelper ? `import { ${id} } from '${to(`lib/${id}`)}';` : `${declare} const ${id}Name = 'item';`,
      tests: [isInHelper ? `${id}('item')` : read],
      breaks: [
        [file, ...BAD],
        [file, null],
      ],
    };
  },

  'a folder that is handed to a helper'({ id, choose, to, specDir }) {
    const [dir, given] = choose([
      [specDir, '__dirname'],
      [`data/${id}`, `path.join(__dirname, '${to(`data/${id}`)}')`],
      [`data/${id}`, `'data/${id}'`],
    ]);
    const name = `${id}.${choose(['js', 'txt', 'md'])}`;
    const [inHelper, inSpec] = choose([
      [`'${name}'`, ''],
      ['name', `, '${name}'`],
    ]);
    return {
      files: {
        [`${dir}/${name}`]: '// good',
        [`lib/${id}.ts`]: `${NODE} export const ${id} = (dir, name) => fs.readFileSync(path.join(dir, ${inHelper}), 'utf8');`,
      },
      head: `import { ${id} } from '${to(`lib/${id}`)}';`,
      tests: [`${id}(${given}${inSpec})`],
      breaks: [[`${dir}/${name}`, ...BAD]],
    };
  },

  'a glob or a listing'({ id, choose }) {
    const found = choose([
      `${id}.globSync('data/${id}/**/*.{txt,csv}')`,
      `${id}.globSync('**/*.txt', { cwd: 'data/${id}', absolute: true })`,
      `fs.readdirSync('data/${id}/in').map((name) => 'data/${id}/in/' + name)`,
    ]);
    return {
      files: { [`data/${id}/in/a.txt`]: 'good' },
      head: `import * as ${id} from 'tinyglobby';`,
      tests: [`${found}.map((file) => fs.readFileSync(file, 'utf8')).join()`],
      breaks: [
        [`data/${id}/in/a.txt`, ...BAD],
        [`data/${id}/in/new.txt`, '', 'bad'],
      ],
    };
  },

  'a script that is run'({ id, choose, to }) {
    const run = choose([
      `execSync('node scripts/${id}.js --now')`,
      `execSync('node scripts/${id}')`,
      `execSync(\`node "\${path.join(__dirname, '${to('scripts')}', '${id}.js')}"\`)`,
      `execFileSync('node', ['scripts/${id}.js'])`,
      `execSync('node ${id}.js', { cwd: 'scripts' })`,
      `execSync('sh scripts/${id}.sh')`,
    ]);
    return {
      files: {
        [`scripts/${id}.sh`]: `node "$(dirname "$0")/${id}.js"`,
        [`scripts/${id}.js`]: `console.log(require('../lib/${id}').value(), 'good');`,
        [`lib/${id}.js`]: `exports.value = () => 'good';`,
      },
      tests: [`require('node:child_process').${run}`],
      breaks: [
        [`scripts/${id}.js`, ...BAD],
        [`lib/${id}.js`, ...BAD],
      ],
    };
  },

  'data behind a link'({ id, choose }) {
    const [link, target] = choose([
      [`data/${id}`, `../shared/${id}`],
      [`data/${id}/a.txt`, `../../shared/${id}/a.txt`],
    ]);
    const file = choose([`'data/${id}/a.txt'`, `\`data/${id}/\${'A'.toLowerCase()}.txt\``]);
    return {
      files: { [`shared/${id}/a.txt`]: 'good', [`shared/${id}-other/a.txt`]: 'bad' },
      links: { [link]: target },
      tests: [`fs.readFileSync(${file}, 'utf8')`],
      breaks: [
        [`shared/${id}/a.txt`, ...BAD],
        [link, id, `${id}-other`],
      ],
    };
  },

  'the body of a HAR file'({ id, choose, to }) {
    const body = choose(['1a2b.json', 'bodies/1a2b.dat', `../1a2b-${id}.html`]);
    const file = path.posix.join(`hars/${id}`, body);
    return {
      files: {
        [`hars/${id}/api.har`]: JSON.stringify({ log: { entries: [{ response: { content: { _file: body } } }] } }),
        [file]: 'good',
        [`lib/${id}.ts`]: `${NODE} export const ${id} = (har) =>
          fs.readFileSync(path.join(path.dirname(har), JSON.parse(fs.readFileSync(har, 'utf8')).log.entries[0].response.content._file), 'utf8');`,
      },
      head: `import { ${id} } from '${to(`lib/${id}`)}';`,
      tests: [`${id}('hars/${id}/api.har')`],
      breaks: [[file, ...BAD]],
    };
  },

  'what the config reads'({ id, choose }) {
    const [file, config] = choose([
      ['.env', `import 'dotenv/config';`],
      ['.env', `require('dotenv').config({ quiet: true });`],
      [`.env.${id}`, `require('dotenv').config({ quiet: true, path: \`.env.\${process.env.STAGE ?? '${id}'}\` });`],
      [
        `stages/${id}.env`,
        `process.env.${id} = fs.readFileSync(path.join(__dirname, 'stages', (process.env.STAGE || '${id}') + '.env'), 'utf8');`,
      ],
    ]);
    return {
      files: { [file]: `${id}=good` },
      config,
      affectsAll: true,
      tests: [`process.env.${id}`],
      breaks: [[file, ...BAD]],
    };
  },

  'a web server'({ id, choose }) {
    const where = choose([
      `command: 'node server/${id}.js'`,
      `command: 'node ${id}', cwd: 'server'`,
      `command: 'cd server && node ${id}.js'`,
    ]);
    return {
      files: {
        [`server/${id}.js`]: `console.log('serves', require('./${id}-routes')() + 'good'); setInterval(() => {}, 1000);`,
        [`server/${id}-routes.js`]: `module.exports = () => 'good';`,
      },
      servers: `{ ${where}, wait: { stdout: /serves (?<served>\\w+)/ } }`,
      affectsAll: true,
      tests: ['process.env.SERVED'],
      breaks: [
        [`server/${id}.js`, ...BAD],
        [`server/${id}-routes.js`, ...BAD],
      ],
    };
  },

  'a function of a recorded server'({ id, choose }) {
    const [file, base, last] = [`server/${id}-routes.js`, `server/${id}-base.js`, '/* end */'];
    const [source, ...breaks] = choose([
      [`const a = () => ['x'].map(() => 'good');`, [file, ...BAD], [file, 'map(', 'filter(']],
      [`function make() { return () => 'good'; } const a = make();`, [file, ...BAD], [file, 'return', '']],
      [`const TEXT = text(); function text() { return 'good'; } const a = () => TEXT;`, [file, ...BAD]],
      [`const a = () => unescape('good');`, [file, last, `function unescape() { return 'bad'; }`]],
      [`function unescape() { return 'good'; } const a = () => unescape('bad');`, [file, 'unescape()', 'other()']],
      [`const a = async () => { await new Promise((done) => setTimeout(done, 5)); return 'good'; };`, [file, ...BAD]],
      [`const a = () => require('./${id}-lazy')();`, [`server/${id}-lazy.js`, ...BAD]],
      [
        `class Own extends Base { /* own */ } const a = () => new Own().run();`,
        [file, '/* own */', `text() { return 'bad'; }`],
        [file, '/* own */', `hook() { return 'bad'; }`],
        [base, ...BAD],
      ],
      [
        `const table = { x() { return 'good'; } }; const a = () => Object.values(table).map((each) => each());`,
        [file, 'x()', `y() { return 'bad'; }, x()`],
      ],
    ]);
    const ask = (name) =>
      `fetch('http://127.0.0.1:' + process.env.${id.toUpperCase()} + '/${name}').then((reply) => reply.text())`;
    return {
      files: {
        [`server/${id}.js`]: `const routes = require('./${id}-routes');
          require('node:http').createServer(async ({ url }, reply) => reply.end(String(await (async () => routes[url.slice(1)]())().catch(() => 'bad'))))
            .listen(0, '127.0.0.1', function () { console.log('port', this.address().port); });`,
        [file]: `const { Base } = require('./${id}-base'); ${source} module.exports = { a, b: () => 'go' + 'od' }; ${last}`,
        [base]: `class Base { run() { return this.hook?.() ?? this.text(); } text() { return 'good'; } } exports.Base = Base;`,
        [`server/${id}-lazy.js`]: `module.exports = () => 'good';`,
      },
      servers: `{ command: 'node server/${id}.js', wait: { stdout: /port (?<${id}>\\d+)/ } }`,
      isRecorded: true,
      tests: [ask('a'), ask('b'), ask('a')],
      breaks,
    };
  },

  'a fixture'({ id, choose }) {
    const isInConfig = choose([true, false]);
    const outer = `async ({ ${id}Inner }, use) => use(${id}Inner)`;
    return {
      fixtures: `${id}Inner: async ({}, use) => use('good${id}'), ${id}: ${isInConfig ? `['', { option: true }]` : outer}`,
      options: isInConfig && `use: { ${id}: ${outer} }`,
      wants: id,
      tests: [id],
      breaks: [['lib/fixtures.ts', `good${id}`, 'bad']],
    };
  },

  'an export behind a barrel'({ id, to }) {
    return {
      files: {
        [`lib/${id}.ts`]: `const inner = () => 'good'; export const ${id} = () => inner(); export const ${id}Unused = 1;`,
      },
      barrel: `export * from './${id}';`,
      head: `import { ${id} } from '${to('lib')}';`,
      tests: [`${id}()`],
      breaks: [[`lib/${id}.ts`, ...BAD]],
    };
  },

  'a module that fails as it loads'({ id, choose, to }) {
    const [file, last] = [`lib/${id}.ts`, '/* end */'];
    return {
      files: {
        [file]: `const SITE = 'http://a'; export class ${id} { value = 'good'; } export const ${id}Site = new URL(SITE); ${last}`,
        [`lib/${id}-child.ts`]: `import { ${id} } from './${id}'; export class Child extends ${id} {}`,
      },
      barrel: choose(['', `export * from './${id}';`]),
      head: `import { ${id} } from '${to(`lib/${id}`)}';`,
      tests: [`new ${id}().value`],
      breaks: [
        [file, last, `import { Child } from './${id}-child'; export const ${id}Child = () => new Child();`],
        [file, last, `export const ${id}Early = [LATE]; const LATE = 1;`],
        [file, last, `export const ${id}Url = new URL('no url');`],
        [file, 'http://a', 'no url'],
      ],
    };
  },

  'CommonJS exports'({ id, choose, to }) {
    const [file, other] = [`lib/${id}.js`, `lib/${id}-b.js`];
    const source = choose([
      `function a() { return this.b(); } function b() { return 'good' + c(); } module.exports = { a, b };`,
      `const a = function () { return this.b(); }; exports.a = a; exports.b = () => 'good' + c();`,
      `module.exports = { a() { return this.b(); }, b() { return 'good' + c(); } };`,
    ]);
    return {
      files: { [file]: `const { c } = require('./${id}-b'); ${source}`, [other]: `exports.c = () => 'good';` },
      head: `const ${id} = require('${to(file)}');`,
      tests: [`${id}.a()`, `${id}.b()`],
      breaks: [
        [file, ...BAD],
        [other, ...BAD],
      ],
    };
  },

  'a member'({ id, choose, to }) {
    const [declared, made] = choose([
      [`class Made { a() { return 'good'; } b() { return 'b'; } }`, 'new Made()'],
      [`class Made { static a() { return 'good'; } static b() {} }`, 'Made'],
      [
        `class Base { a() { return this.c(); } c() {} } class Made extends Base { c() { return 'good'; } }`,
        'new Made()',
      ],
      [`class Base { c() { return 'good'; } } class Made extends Base { a = () => super.c(); }`, 'new Made()'],
      [`class Made { #c() { return 'good'; } get a() { return this.#c.bind(this); } }`, 'new Made()'],
      [
        `class Part { c() { return 'good'; } } class Made { part = new Part(); a() { return this.part.c(); } }`,
        'new Made()',
      ],
      [`const Made = { c: 'good', a() { return this.c; }, b: 'b' };`, 'Made'],
      [
        `const TEXTS = { in: { c: 'good' } }; const Made = Object.freeze({ a: () => Object.values(TEXTS.in) });`,
        'Made',
      ],
      [`function a() { return this['C'.toLowerCase()]; } const Made = { a, c: 'good' };`, 'Made'],
    ]);
    const [exported, get] = choose([
      [`export const ${id}Get = () => ${made};`, `${id}Lib.${id}Get()`],
      [`export const ${id}One = ${made};`, `${id}Lib.${id}One`],
      [`export default { inner: ${made} };`, `${id}Lib.default.inner`],
      [
        `export class All { constructor() { this.kept = ${made}; } self() { return this; } }`,
        `new ${id}Lib.All().self().kept`,
      ],
    ]);
    const isFixture = choose([true, false]);
    const call = choose([
      'IT.a()',
      `IT['A'.toLowerCase()]()`,
      '((given) => given.a())(IT)',
      '[IT].map((each) => each.a())',
      'Object.values({ held: IT })[0].a()',
      '(() => { const { held: other } = { held: IT }; return other.a(); })()',
      '(() => { let other; other ??= IT; return (other || 0).a(); })()',
      'Reflect.apply(IT.a, IT, [])',
    ]);
    const file = `lib/${id}.ts`;
    return {
      files: { [file]: `${declared} ${exported}` },
      fixturesHead: isFixture && `import * as ${id}Lib from './${id}';`,
      fixtures: isFixture && `${id}: async ({}, use) => use(${get})`,
      wants: isFixture ? id : '',
      head: `import * as ${id}Lib from '${to(`lib/${id}`)}';`,
      tests: [call.replaceAll('IT', isFixture ? id : get)],
      breaks: [
        [file, ...BAD],
        ...(/ a\(\) /.test(declared) && !/function/.test(declared) ? [[file, ' a() ', ' z() ']] : []),
      ],
    };
  },

  'state that tests share'({ id, choose, to, spec }) {
    const [source, set, get] = choose([
      [
        `let value; export const ${id} = { set: (next) => { value = next; }, get: () => value };`,
        `${id}.set(VALUE)`,
        `${id}.get()`,
      ],
      [`export const ${id} = { value: '' };`, `${id}.value = VALUE`, `${id}.value`],
      [`export const ${id} = { value: '' };`, `((target) => { target.value = VALUE; })(${id})`, `${id}.value`],
      [`export const ${id} = new Map();`, `${id}.set(1, VALUE)`, `${id}.get(1)`],
      [
        `class Store { keep(next) { this.value = next; } } export const ${id} = new Store();`,
        `${id}.keep(VALUE)`,
        `${id}.value`,
      ],
      [
        `export class ${id} { static one; static get() { return (this.one ??= {}); } }`,
        `${id}.get().value = VALUE`,
        `${id}.get().value`,
      ],
      [
        `const make = () => { let kept; return (next) => (kept = next ?? kept); }; export const ${id} = make();`,
        `${id}(VALUE)`,
        `${id}()`,
      ],
      [`export const ${id} = (next) => { process.env.${id} = next; };`, `${id}(VALUE)`, `process.env.${id}`],
      [`export const ${id} = 0;`, `process.env.${id} = VALUE`, `process.env.${id}`],
    ]);
    const write = set.replace('VALUE', `'good${id}'`);
    return {
      files: { [`lib/${id}.ts`]: source },
      head: `import { ${id} } from '${to(`lib/${id}`)}';`,
      tests: [`(${write}, 'good')`, `(${get}) + '${id}.'`],
      breaks: [
        [spec, `good${id}`, 'bad'],
        [spec, write, '0'],
        [spec, `'${id}.'`, `'${id}!'`],
      ],
    };
  },
};

export const NODE = `import fs from 'node:fs'; import path from 'node:path';`;
