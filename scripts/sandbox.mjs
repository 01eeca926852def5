import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const checkout = fileURLToPath(new URL('..', import.meta.url));

/**
 * Makes a temporary folder in which any subfolder can import the built pwlabs and all that the checkout has
 * installed. pwlabs is copied, not linked: Playwright transforms what lies outside node_modules.
 */
export function createSandbox() {
  const sandbox = realpathSync(mkdtempSync(path.join(tmpdir(), 'pwlabs-sandbox-')));
  const modules = path.join(sandbox, 'node_modules');
  mkdirSync(path.join(modules, '.bin'), { recursive: true });
  for (const name of readdirSync(path.join(checkout, 'node_modules')).filter((name) => !name.startsWith('.'))) {
    symlinkSync(path.join(checkout, 'node_modules', name), path.join(modules, name), 'junction');
  }
  const { files } = JSON.parse(readFileSync(path.join(checkout, 'package.json'), 'utf8'));
  for (const name of ['package.json', ...files].filter((name) => existsSync(path.join(checkout, name)))) {
    cpSync(path.join(checkout, name), path.join(modules, 'pwlabs', name), { recursive: true });
  }
  symlinkSync('../pwlabs/bin/pwlabs.js', path.join(modules, '.bin/pwlabs'));
  symlinkSync('../@playwright/test/cli.js', path.join(modules, '.bin/playwright'));
  return sandbox;
}

/** Copies some of the checkout's packages into a project, with all that they need. Turbopack follows no link out of it. */
export function copyPackages(dir, wanted) {
  const names = new Set(wanted);
  mkdirSync(path.join(dir, 'node_modules/.bin'), { recursive: true });
  for (const name of names) {
    const from = path.join(checkout, 'node_modules', name);
    // It is nested in the package that needs it, or is for another platform.
    if (!existsSync(from)) continue;
    cpSync(from, path.join(dir, 'node_modules', name), { recursive: true });
    const manifest = JSON.parse(readFileSync(path.join(from, 'package.json'), 'utf8'));
    for (const needed of Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies })) names.add(needed);
    const command = manifest.bin?.[name];
    if (command) symlinkSync(path.join('..', name, command), path.join(dir, 'node_modules/.bin', name));
  }
}
