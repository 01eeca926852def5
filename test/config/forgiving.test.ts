import { expect, test } from 'vitest';
import { parseEnv } from '../../src/config/env-files.js';
import { createProject } from '../support/project.js';
import { loadConfig } from './load-config.js';

const CONFIGS = {
  'pwlabs.config.json': '{\n  // a comment\n  "envFiles": [".\\\\.env",],\n  "burnIn": { "baseBranch": "é${A}" },\n}\n',
  'pwlabs.config.yaml': 'envFiles: [./.env]\nburnIn:\n  baseBranch: é${A}\n',
  'pwlabs.config.ts': `export default {\n  envFiles: ['.env'],\n  burnIn: { baseBranch: 'é' + process.env.A },\n};\n`,
};
const SAVED = {
  'with a byte-order mark and CRLF': (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`),
  'as UTF-16 LE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'as UTF-16 BE with no mark': (text) => Buffer.from(text, 'utf16le').swap16(),
};

for (const [how, save] of Object.entries(SAVED)) {
  test.each(Object.entries(CONFIGS))(`%s and its env file, saved ${how}, mean the same`, async (name, text) => {
    const { config, error } = await loadConfig({ [name]: save(text), '.env': save('export A="ü"\n') });
    expect(config?.burnIn.baseBranch, error).toBe('éü');
  });
}

test.each([
  ['CI.JSON', '{ "burnIn": { "repeatEach": 7 } } // a comment'],
  ['CI.TS', 'export default { burnIn: { repeatEach: 7 as number } };'],
])('the extension of %s counts in any letter case', async (name, text) => {
  const { config, error } = await loadConfig({ [name]: text }, { env: { PWLABS_CONFIG: name } });
  expect(config?.burnIn.repeatEach, error).toBe(7);
});

const nested = (depth) => `{"auth":${'['.repeat(depth)}${']'.repeat(depth)}}`;

test.each([
  ['two configs', { 'pwlabs.config.ts': '', 'pwlabs.config.json': '' }, 'pwlabs.config.ts and pwlabs.config.json'],
  ['a file and a key', { 'pwlabs.config.yml': '', 'package.json': { pwlabs: {} } }, 'more than one config'],
  ['a JSON key twice', { 'pwlabs.config.json': '{"abort":{},\n"abort":{}}' }, /json:2 .*"abort" is given twice/],
  ['a YAML key twice', { 'pwlabs.config.yaml': 'abort: {}\nabort: {}' }, /yaml:2 .*"abort" is given twice/],
  ['a TS key twice', { 'pwlabs.config.ts': 'export default {abort: {},\nabort: {}}' }, /ts:2 .*Duplicate key "abort"/],
  ['broken JSON', { 'pwlabs.config.json': '{\n"a": 1\n"b": 2}' }, 'json:3 cannot be read: comma expected'],
  ['broken TypeScript', { 'pwlabs.config.ts': '\nexport default {' }, 'ts:2 cannot be loaded'],
  ['top-level await', { 'pwlabs.config.mts': 'export default await 1' }, 'it uses top-level await'],
  ['a missing import', { 'pwlabs.config.ts': `import './gone'` }, 'imports "./gone", which cannot be found'],
  ['no default export', { 'pwlabs.config.ts': 'export const config = {}' }, 'does not export a config object'],
  ['a list for a config', { 'pwlabs.config.json': '[]' }, 'the config: must be an object (got an array)'],
  ['Latin-1', { 'pwlabs.config.yaml': Buffer.from('\n# café\n', 'latin1') }, /yaml:2 is not UTF-8[\s\S]*legacy/],
  ['an unset variable', { 'pwlabs.config.yaml': '\nplaywrightConfig: ${DIR}' }, '${DIR} is not set (line 2)'],
  ['a huge file', { 'pwlabs.config.json': ' '.repeat(2 ** 20 + 1) }, 'over the limit of 1 MB'],
  ['deep JSON', { 'pwlabs.config.json': nested(100_000) }, 'nested over 32 levels'],
  ['deep YAML', { 'pwlabs.config.yaml': nested(5000) }, 'nested over 32 levels'],
  ['a cycle', { 'pwlabs.config.js': 'exports.auth = exports' }, 'contains itself'],
  ['a YAML cycle', { 'pwlabs.config.yaml': 'auth: &a\n  users: *a' }, 'contains itself'],
])('%s gets a message that names the cause', async (_, files, message) => {
  expect((await loadConfig(files)).error).toMatch(message);
});

test('an env file is read as shells and dotenv read it', () => {
  const text = [
    '# a comment',
    'export PLAIN = one two # a comment',
    'HASH=pa#ss',
    'EMPTY=',
    `SINGLE='a\\n"b" # c'`,
    'DOUBLE="a\\n\\"b\\"" # a comment',
    'PATHS="C:\\temp"',
    'KEY="first',
    'second"',
  ].join('\n');
  expect(Object.fromEntries(parseEnv(text, '.env'))).toEqual({
    PLAIN: 'one two',
    HASH: 'pa#ss',
    EMPTY: '',
    SINGLE: 'a\\n"b" # c',
    DOUBLE: 'a\n"b"',
    PATHS: 'C:\\temp',
    KEY: 'first\nsecond',
  });
});

test.each([
  ['A=1\nhunter2', /^.env:2 is not NAME=value/],
  ['A=1\n\nA=hunter2', /^.env:3 sets A a second time/],
  ['A="hunter2', /^.env:1 has unbalanced quotes in A/],
])('the env file %j is refused by line, without its value', (text, message) => {
  expect(() => parseEnv(text, '.env')).toThrow(message);
  expect(() => parseEnv(text, '.env')).not.toThrow('hunter2');
});

test('a number in quotes is a number where text is not taken', async () => {
  const { config } = await loadConfig({
    'pwlabs.config.yaml': `burnIn: { burnInTestPercentage: "0.5", baseBranch: "1" }\ncontainers: { db: { image: a, ports: ["5432"], user: "1" } }`,
  });
  expect(config).toMatchObject({
    burnIn: { burnInTestPercentage: 0.5, baseBranch: '1' },
    containers: { db: { ports: [5432], user: '1' } },
  });
});

test.each([
  ['pwlabs.config.json', '{\u00A0"envFiles": [] }'],
  ['pwlabs.config.yaml', 'burnIn:\n\u00A0\u00A0repeatEach: 3'],
  ['pwlabs.config.yaml', 'burnIn:\n  repeatEach:\u00A03'],
  ['pwlabs.config.json', '{ "burnIn": { "untraced": "all\u00A0" } }'],
])('a no-break space is named as the cause: %s %j', async (file, text) => {
  expect((await loadConfig({ [file]: text })).error).toContain('It has a no-break space (U+00A0)');
});

test('an unknown placeholder in exports is a warning', async () => {
  const exports = { URL: 'a://{hostname}:{port}', OTHER: '{"a":{port}} $${HOME}' };
  const project = createProject({ 'pwlabs.config.json': { containers: { db: { image: 'a', ports: 1, exports } } } });
  expect((await project.pwlabs(['auth', 'status'])).stderr.match(/warning: .*/g)).toEqual([
    expect.stringContaining('containers.db.exports.URL has {hostname}, which is not filled in.'),
  ]);
});
