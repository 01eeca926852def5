import { describe, expect, test } from 'vitest';
import { createProject } from '../support/project.js';
import { loadConfig } from './load-config.js';

const REPEATS = '{ burnIn: { repeatEach: 7 } }';

describe('finding and running', () => {
  test.each([
    ['pwlabs.config.ts', `import { defineConfig } from 'pwlabs'; export default defineConfig(${REPEATS});`],
    ['pwlabs.config.mts', `import * as pwlabs from 'pwlabs'; export default pwlabs.defineConfig(${REPEATS});`],
    ['pwlabs.config.cts', `const config: object = ${REPEATS}; export = config;`],
    ['pwlabs.config.js', `module.exports = require('pwlabs').defineConfig(${REPEATS});`],
    ['pwlabs.config.mjs', `export default ${REPEATS};`],
    ['pwlabs.config.cjs', `module.exports = ${REPEATS};`],
    ['pwlabs.config.json', { burnIn: { repeatEach: 7 } }],
    ['pwlabs.config.yaml', 'burnIn:\n  repeatEach: 7\nslack:\n'],
    ['pwlabs.config.yml', 'burnIn: { repeatEach: 7 }'],
    ['package.json', { pwlabs: { burnIn: { repeatEach: 7 } } }],
  ])('%s is found from a subfolder', async (name, content) => {
    const project = await loadConfig({ [name]: content, 'sub/file': '' }, { cwd: 'sub' });
    expect(project.config?.burnIn.repeatEach, project.error).toBe(7);
    expect(project.configFile).toBe(`${project.dir}/${name}`);
  });

  test('the search stops at the nearest package', async () => {
    const files = { 'pwlabs.config.json': { burnIn: { repeatEach: 7 } }, 'inner/package.json': {} };
    expect((await loadConfig(files, { cwd: 'inner' })).config.burnIn.repeatEach).toBe(3);
  });

  test('imports follow tsconfig aliases, and each file keeps its own location', async () => {
    const { config, dir, error } = await loadConfig({
      'tsconfig.json': { compilerOptions: { paths: { '@support/*': ['./support/*'] } } },
      'support/where.ts': `import { fileURLToPath } from 'node:url';
        const __dirname = fileURLToPath(new URL('.', import.meta.url));
        export const where: string = __dirname;`,
      'support/old.cjs': 'exports.old = __dirname;',
      'support/data.json': { times: 7 },
      'node_modules/only-esm/package.json': { type: 'module', exports: { import: './index.js' } },
      'node_modules/only-esm/index.js': `export const name = 'esm';`,
      'pwlabs.config.ts': `import { where } from '@support/where';
        import { old } from './support/old.cjs';
        import data from './support/data.json';
        import { name } from 'only-esm';
        export default { burnIn: { baseBranch: [where, old, name].join(), repeatEach: data.times } };`,
    });
    expect(config?.burnIn, error).toMatchObject({ baseBranch: `${dir}/support/,${dir}/support,esm`, repeatEach: 7 });
  });

  test('a config beside the Playwright config that -c names is found, and --pwlabs-config wins', async () => {
    const project = createProject({ 'e2e/pwlabs.config.json': { one: 1 }, 'other.yaml': 'two: 2' });
    expect((await project.pwlabs(['test', '-c', 'e2e'])).stderr).toContain('one: unknown key');
    const named = await project.pwlabs(['test', '-c', 'e2e', '--pwlabs-config', 'other.yaml']);
    expect(named.stderr).toContain('two: unknown key');
  });
});

describe('the environment', () => {
  test('variables, defaults and escapes are filled in, and text becomes the number that is needed', async () => {
    const { config } = await loadConfig(
      {
        'pwlabs.config.json': {
          abort: { requests: '${FLAG}' },
          burnIn: { baseBranch: '${N}', repeatEach: '${N}', skipBurnInPatterns: ['${EMPTY:-a}${NONE:-b}$${N}'] },
          containers: { db: { image: 'x', ports: ['${N}'] } },
        },
      },
      { env: { N: '12', FLAG: 'false', EMPTY: '' } },
    );
    expect(config).toMatchObject({
      abort: { requests: false },
      burnIn: { baseBranch: '12', repeatEach: 12, skipBurnInPatterns: ['ab${N}'] },
      containers: { db: { ports: [12] } },
    });
  });

  test.each([
    ['pwlabs.config.json', { envFiles: ['.env', '.env.local', 'absent'], burnIn: { baseBranch: '${A}${B}${C}' } }],
    [
      'pwlabs.config.ts',
      `const { A, B, C } = process.env;
       export default { envFiles: ['.env', '.env.local', 'absent'], burnIn: { baseBranch: \`\${A}\${B}\${C}\` } };`,
    ],
  ])('%s sees its env files: the later over the earlier, the real environment over both', async (name, content) => {
    const files = { [name]: content, '.env': 'A=1\nB=1\nC=1', '.env.local': 'B=2\nC=2' };
    expect((await loadConfig(files, { env: { C: '3' } })).config.burnIn.baseBranch).toBe('123');
  });

  test('no env file is read unless it is listed', async () => {
    const files = { '.env': 'A=1', 'pwlabs.config.json': { burnIn: { baseBranch: '${A:-none}' } } };
    expect((await loadConfig(files)).config.burnIn.baseBranch).toBe('none');
  });
});

describe('an invalid config', () => {
  test('exits 2 before anything starts, and lists every problem with its place and value', async () => {
    const project = createProject({
      'playwright.config.js': `require('fs').writeFileSync('started', '');`,
      'pwlabs.config.ts': `export default {
        contianers: {},
        envFiles: '.env',
        burnIn: { repeatEach: 'three', untraced: 'wran', basebranch: 'main' },
      };`,
    });
    const { code, stdout, stderr } = await project.pwlabs(['test']);
    expect(stderr).toContain('pwlabs: pwlabs.config.ts has 5 problems:');
    expect(stderr).toContain('contianers: unknown key; did you mean "containers"?');
    expect(stderr).toContain('burnIn.basebranch: unknown key; did you mean "baseBranch"?');
    expect(stderr).toContain('envFiles: must be an array (got ".env")');
    expect(stderr).toMatch(/burnIn.repeatEach: must be .* \(got "three"\)/);
    expect(stderr).toMatch(/burnIn.untraced: .* \(got "wran"\); did you mean "warn"\?/);
    expect([code, stdout, project.exists('started')]).toEqual([2, '', false]);
  });

  test('shows no secret, whether it was written or came from a variable', async () => {
    const config = {
      containers: { db: { image: 'x', environment: { DB_PASSWORD: ['x'] }, ports: 'postgres://a:hunter2@db' } },
      slack: { send: 'http://127.0.0.1/services/hunter2' },
      burnIn: { repeatEach: '${HIDDEN}' },
    };
    const { error } = await loadConfig({ 'pwlabs.config.json': config }, { env: { HIDDEN: 'hunter2' } });
    expect(error).toContain('has 4 problems');
    expect(error).toContain('the value of "${HIDDEN}"');
    expect(error).not.toContain('hunter2');
  });

  test('has a stack trace with --verbose only', async () => {
    const project = createProject({ 'pwlabs.config.ts': `throw new TypeError('not today');` });
    const { stderr } = await project.pwlabs(['test']);
    expect(stderr).toContain('pwlabs.config.ts threw while it was loading: not today');
    expect(stderr).not.toMatch(/^\s+at /m);
    expect((await project.pwlabs(['test', '--verbose'])).stderr).toMatch(/^\s+at .*pwlabs\.config\.ts/m);
  });
});
