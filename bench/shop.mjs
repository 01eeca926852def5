import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { checkout } from '../scripts/sandbox.mjs';
import { freePort } from '../scripts/shop.mjs';
import { createProject, node, PWLABS, writeFiles } from './support.mjs';

export const PUBLIC = 'app/public';

/** A copy of the demo, without the test that always hangs. */
export async function openShop(serving) {
  const root = path.join(checkout, 'examples/shop');
  const names = readdirSync(root, { recursive: true })
    .map((name) => name.replaceAll(path.sep, '/'))
    .filter((name) => /^(app\/|tests\/|[^/.][^/]*$)/.test(name) && statSync(path.join(root, name)).isFile())
    .filter((name) => name !== 'tests/api/export.spec.ts');
  const files = Object.fromEntries(names.map((name) => [name, readFileSync(path.join(root, name), 'utf8')]));
  const cwd = createProject({ ...files, '.gitignore': 'test-results\n.auth\n.pwlabs\nout\n' });
  const env = {
    PWLABS_CONFIG: 'pwlabs.embedded.config.ts',
    SHOP_PORT: String(await freePort()),
    SLACK_WEBHOOK_URL: '',
  };
  if (serving === 'bundle') env.SHOP_PUBLIC_DIR = path.join(cwd, 'out');

  function change(more) {
    writeFiles(cwd, more);
    if (serving !== 'bundle') return;
    const options = { bundle: true, minify: true, sourcemap: true, format: 'esm' };
    buildSync({ ...options, absWorkingDir: cwd, entryPoints: [`${PUBLIC}/main.js`], outdir: 'out' });
  }
  change({ 'out/index.html': files[`${PUBLIC}/index.html`] });
  const pwlabs = (args, codes) => node([PWLABS, ...args], { cwd, env, codes });
  return { cwd, files, env, change, pwlabs, test: (args, codes) => pwlabs(['test', ...args], codes) };
}
