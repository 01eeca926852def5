// Installs the package as users do, outside the checkout, and runs its main path on each supported platform.
// Unlike the tests it needs the npm registry.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { checkout } from './sandbox.mjs';
import { startSlack } from './slack-stand-in.mjs';

const root = realpathSync(mkdtempSync(path.join(tmpdir(), 'pwlabs-smoke-')));
process.on('exit', () => rmSync(root, { recursive: true, force: true }));
const ambient = Object.entries(process.env).filter(
  ([name]) => !/^(npm_(?!config_(cache|registry))|GITHUB_|PWLABS_)/.test(name),
);
const baseEnv = { ...Object.fromEntries(ambient), NO_COLOR: '1' };

const CASES = [
  { playwright: '1.57', node: 20, type: 'commonjs', manager: 'npm' },
  { playwright: '1.57', node: 24, type: 'module', manager: 'pnpm' },
  { playwright: 'latest', node: 20, type: 'module', manager: 'npm', workspace: true },
  { playwright: 'latest', node: 24, type: 'commonjs', manager: 'pnpm', workspace: true },
  { playwright: 'latest', node: 20, type: 'module', manager: 'yarn4' },
];
/** These lay packages out as npm does, so the way in is all that can differ. */
const OTHER_MANAGERS = ['yarn1', 'bun'];

const PROVOKED_SPEC = `import { expect, test } from '@playwright/test';
let hasRun = false;
test('waits', async ({ page }) => {
  hasRun = true;
  await page.goto('/');
  await expect(async () => {
    for (const id of [1, 2, 3, 4, 5, 6]) await page.evaluate((id) => fetch('/api/health?' + id), id);
  }).toPass({ timeout: 2500 });
});
test('needs the first', () => expect(hasRun).toBe(true));
test('sleeps', async ({ page }) => {
  await page.goto('/');
  await page.waitForTimeout(1000);
  expect(await page.getByRole('listitem').count()).toBe(3);
});
`;

const [{ filename }] = JSON.parse(await run(checkout, ['npm', 'pack', '--json', '--pack-destination', root]));
// Packing has built it.
const { CAPABILITIES } = await import(pathToFileURL(path.join(checkout, 'dist/playwright/insides/capabilities.js')));
const tarball = path.join(root, filename);
const tools = await installTools();
const slack = await startSlack();

await startsFrom('git', `git+${pathToFileURL(checkout)}`, 'npm');
for (const manager of ['npm', ...OTHER_MANAGERS])
  await startsFrom(`a tarball by ${manager}`, `file:${tarball}`, manager);
for (const [index, platform] of CASES.entries()) await worksOn(platform, `shop é ${index}`);
await slack.close();
console.log(`smoke: ${CASES.length + OTHER_MANAGERS.length + 2} passed, 0 failed`);

/** `init`, then `test`, in an empty folder. */
async function startsFrom(name, source, manager) {
  const dir = folder(name, { 'package.json': { devDependencies: { pwlabs: source, '@playwright/test': 'latest' } } });
  const { install, exec } = tools.managers[manager];
  await run(dir, install);
  await run(dir, [...exec, 'pwlabs', 'init']);
  assert.match(await run(dir, [...exec, 'pwlabs', 'test']), /1 passed/);
  console.log(`ok: init and test, installed from ${name}`);
}

/** The shop with every feature on: a recorded run, then a burn-in of an edit. */
async function worksOn({ playwright, node, type, manager, workspace }, name) {
  const devDependencies = { pwlabs: `file:${tarball}`, '@playwright/test': playwright, pg: '^8' };
  const top = folder(name, {
    'package.json': { private: true, workspaces: ['e2e'] },
    ...(workspace && { 'pnpm-workspace.yaml': { packages: ['e2e'] } }),
    '.npmrc': 'hoist=false\n',
    '.gitignore': 'node_modules\n',
  });
  const dir = workspace ? path.join(top, 'e2e') : top;
  cpSync(path.join(checkout, 'examples/shop'), dir, { recursive: true });
  folder(path.relative(root, dir), {
    'package.json': { name: 'e2e', type, devDependencies },
    'app/package.json': { type: 'module' },
  });
  const { install, exec } = tools.managers[manager];
  await run(top, install);
  await run(top, ['git', 'init', '--initial-branch=main']);
  await run(top, ['git', 'add', '--all']);
  await run(top, ['git', '-c', 'user.name=pwlabs', '-c', 'user.email=pwlabs@example.com', 'commit', '-m', 'start']);

  const env = { PATH: `${tools[node]}${path.delimiter}${process.env.PATH}`, SLACK_WEBHOOK_URL: slack.webhook };
  const pwlabs = (args, code) => run(dir, [...exec, 'pwlabs', ...args], { env, code });
  assert.match(await run(dir, ['node', '--version'], { env }), new RegExp(`^v${node}\\.`));
  await probesPass(dir, exec, env);
  const sent = slack.messages.length;
  const output = await pwlabs(['test', '--record']);
  assert.match(output, /13 passed/);
  assert.match(output, /the hung export was cancelled/);
  assert.match(await pwlabs(['test', '--shard=2/2', '--grep-invert=exports']), /\d passed/);

  writeFileSync(path.join(dir, 'app/public/views/cart.js'), '\nconsole.log("edited");\n', { flag: 'a' });
  await pwlabs(['burn-in', '--grep=coupon', '--repeat-each=2', '--timeout=15000', '--report=report.json'], 1);
  const { tests } = JSON.parse(await run(dir, ['cat', 'report.json']));
  assert.deepEqual(
    tests.map(({ title, verdict }) => `${title}: ${verdict}`),
    ['applies a coupon: flaky'],
  );
  assert.equal(slack.messages.length, sent + 2);
  await provokesOn(dir, pwlabs);
  assert.deepEqual(
    readdirSync(dir).filter((file) => file.startsWith('.pwlabs-run')),
    [],
  );
  console.log(`ok: Playwright ${playwright}, Node ${node}, ${type}, ${manager}${workspace ? ' workspace' : ''}`);
}

/** Doctor only warns of a capability that the config does not need, so its exit code is not enough. */
async function probesPass(dir, exec, env) {
  const report = await run(dir, ['sh', '-c', '"$@" 2>&1', 'sh', ...exec, 'pwlabs', 'doctor', '--verbose'], { env });
  for (const name of Object.keys(CAPABILITIES)) assert.match(report, new RegExp(`^ok +${name} `, 'm'));
}

/** What the probes cannot show without a browser: that a page's calls are followed, and its timeouts extended. */
async function provokesOn(dir, pwlabs) {
  folder(path.relative(root, dir), { 'tests/provoked.spec.ts': PROVOKED_SPEC });
  const args = ['provoked', '--provoke=slow-network,order', '--repeat-each=1', '--report=report.json'];
  await pwlabs(['burn-in', ...args]);
  const { tests } = JSON.parse(await run(dir, ['cat', 'report.json']));
  assert.deepEqual(
    tests.map(({ fragile }) => fragile?.cause),
    [undefined, 'order', 'slow-network'],
  );
}

/** The package managers, and the folder of each Node. The `node` package's binaries are these, which need no install script. */
async function installTools() {
  const binary = process.platform === 'darwin' && process.arch === 'arm64' ? 'node-bin' : 'node';
  const node = (major) => `npm:${binary}-${process.platform}-${process.arch}@${major}`;
  const bun = `npm:@oven/bun-${process.platform}-${process.arch === 'arm64' ? 'aarch64' : 'x64-baseline'}@1`;
  const dependencies = { pnpm: '10', yarn: '1', '@yarnpkg/cli-dist': '4', bun, node20: node(20), node24: node(24) };
  const dir = folder('tools', { 'package.json': { dependencies } });
  await run(dir, ['npm', 'install', '--no-bin-links']);
  const at = (file) => path.join(dir, 'node_modules', file);
  const [yarn1, yarn4] = ['yarn', '@yarnpkg/cli-dist'].map((name) => ['node', at(`${name}/bin/yarn.js`)]);
  // The Yarns have a registry of their own, which a mirror may not serve. The tarball must not come from a cache.
  const registry = (await run(dir, ['npm', 'config', 'get', 'registry'])).trim();
  const yarnSettings = [`YARN_NPM_REGISTRY_SERVER=${registry}`, 'YARN_ENABLE_IMMUTABLE_INSTALLS=false'];
  const npx = ['npx', '--no'];
  const managers = {
    npm: { install: ['npm', 'install'], exec: npx },
    pnpm: { install: [at('pnpm/bin/pnpm.cjs'), 'install', '--no-frozen-lockfile'], exec: npx },
    yarn1: { install: [...yarn1, '--registry', registry, '--cache-folder', path.join(root, 'cache')], exec: yarn1 },
    yarn4: { install: ['env', ...yarnSettings, ...yarn4], exec: yarn4 },
    bun: { install: [at('bun/bin/bun'), 'install'], exec: [at('bun/bin/bun'), 'run'] },
  };
  return { managers, 20: at('node20/bin'), 24: at('node24/bin') };
}

function folder(name, files) {
  const dir = path.join(root, name);
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(dir, file)), { recursive: true });
    writeFileSync(path.join(dir, file), typeof content === 'string' ? content : JSON.stringify(content));
  }
  return dir;
}

async function run(cwd, [command, ...args], { env, code: expected = 0 } = {}) {
  const child = spawn(command, args, { cwd, env: { ...baseEnv, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  assert.equal(code, expected, `${command} ${args.join(' ')} in ${cwd} exited ${code}:\n${stdout}${stderr}`);
  return stdout;
}
