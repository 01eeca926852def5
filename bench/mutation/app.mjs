import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import { copyPackages } from '../../scripts/sandbox.mjs';
import { freePort } from '../../scripts/shop.mjs';
import { createProject, node, PWLABS, writeFiles } from '../support.mjs';

const NOT_SOURCE = /^(tests\/.*|playwright\.config\.js|package\.json|jsconfig\.json|\.gitignore)$/;

/** Copies the app in the folder `name` to a new repository. `mode` is `built` or `dev`. */
export async function openApp(name, mode) {
  const files = filesOf(path.join(import.meta.dirname, name));
  const cwd = createProject(files);
  const { dependencies, devDependencies } = JSON.parse(files['package.json']);
  copyPackages(cwd, Object.keys({ ...dependencies, ...devDependencies }));
  const env = {
    APP_MODE: mode,
    PORT: String(await freePort()),
    NEXT_TELEMETRY_DISABLED: '1',
    npm_config_update_notifier: 'false',
    npm_config_registry: await emptyRegistry(),
  };
  return {
    cwd,
    sources: Object.keys(files).filter((file) => !NOT_SOURCE.test(file)),
    test: (args, codes) => node([PWLABS, 'test', '--reporter=line', ...args], { cwd, env, codes }),
    /** Calls `use` while the working tree has the edits. */
    withEdits(edits, use) {
      for (const [file, edit] of Object.entries(edits)) writeFiles(cwd, { [file]: edited(file, files[file], edit) });
      const result = use();
      for (const file of Object.keys(edits)) {
        if (file in files) writeFiles(cwd, { [file]: files[file] });
        else rmSync(path.join(cwd, file));
      }
      const changes = execFileSync('git', ['status', '--porcelain'], { cwd, encoding: 'utf8' });
      if (changes) throw new Error(`A run changed the app, which would add to the next selection:\n${changes}`);
      return result;
    },
  };
}

function filesOf(root) {
  const paths = readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => path.join(entry.parentPath, entry.name));
  return Object.fromEntries(
    paths.map((file) => [path.relative(root, file).replaceAll(path.sep, '/'), readFileSync(file)]),
  );
}

function edited(file, content, edit) {
  if (typeof edit === 'string') return edit;
  const parts = String(content).split(edit[0]);
  if (parts.length !== 2) throw new Error(`${file} must have "${edit[0]}" once, and has it ${parts.length - 1} times.`);
  return parts.join(edit[1]);
}

/** `next dev` asks the npm registry for its latest version, and has no setting against it. It awaits no answer. */
async function emptyRegistry() {
  const server = createServer((_, response) => response.writeHead(404).end()).listen(0, '127.0.0.1');
  await once(server.unref(), 'listening');
  return `http://127.0.0.1:${server.address().port}/`;
}
