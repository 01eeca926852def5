// Builds dist/: CommonJS modules, a thin ES face for each entry point, the bundled CLI, and declarations.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const manifest = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));
const dist = path.join(root, 'dist');
const common = {
  absWorkingDir: root,
  platform: 'node',
  target: 'node20.19',
  format: 'cjs',
  // `await import()` becomes a lazy `require`, which needs no ES loader and reaches the same module copy.
  supported: { 'dynamic-import': false },
  logLevel: 'warning',
};

rmSync(dist, { recursive: true, force: true });
mkdirSync(dist);
await Promise.all([buildModules(), buildCli(), buildFaces()]);
buildDeclarations();

function buildModules() {
  const entryPoints = readdirSync(path.join(root, 'src'), { recursive: true })
    .filter((file) => file.endsWith('.ts') && !file.startsWith(`cli${path.sep}`))
    .map((file) => path.join('src', file));
  return build({ ...common, entryPoints, outbase: 'src', outdir: dist });
}

/**
 * The CLI is two bundles. cli.js reads the command line, and is small, since Playwright cannot be started until it has
 * been compiled. commands.js holds all that cli.js imports with `import()`, each part to be run on first use.
 */
async function buildCli() {
  const parts = new Set();
  const setAside = {
    name: 'commands',
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^\./ }, ({ kind, path: specifier, resolveDir, namespace }) => {
        if (namespace === 'part') return { external: true };
        if (kind !== 'dynamic-import') return undefined;
        return {
          namespace: 'part',
          path: path.relative(root, path.resolve(resolveDir, specifier)).replaceAll('\\', '/'),
        };
      });
      onLoad({ filter: /./, namespace: 'part' }, ({ path: part }) => {
        parts.add(part);
        return { contents: `module.exports = require('./commands.js')['${part}']();` };
      });
    },
  };
  await bundle('cli.js', 'commander', { entryPoints: ['src/cli/main.ts'], plugins: [setAside] });
  const contents = [...parts]
    .sort()
    .map((part) => `exports['${part}'] = () => require('./${part}');`)
    .join('\n');
  await bundle('commands.js', 'zod', { stdin: { contents, resolveDir: root } });
}

/** `inlined` is needed at every start, and Node loads its many files far more slowly than what is used of them in one. */
function bundle(name, inlined, options) {
  const packages = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  const licence = readFileSync(path.join(root, 'node_modules', inlined, 'LICENSE'));
  return build({
    ...common,
    ...options,
    bundle: true,
    external: ['pwlabs', ...packages.filter((other) => other !== inlined)],
    footer: { js: `/* This file includes ${inlined}:\n\n${licence}*/` },
    outfile: path.join(dist, name),
  });
}

/** ES modules re-export the CommonJS build, so that both kinds of spec share one copy of pwlabs' state. */
async function buildFaces() {
  const entries = Object.values(manifest.exports).flatMap((entry) => entry.require?.default.slice(7, -3) ?? []);
  const { metafile } = await build({
    ...common,
    format: 'esm',
    entryPoints: [...new Set(entries)].map((entry) => `src/${entry}.ts`),
    outbase: 'src',
    outdir: dist,
    metafile: true,
    write: false,
  });
  for (const [output, { exports }] of Object.entries(metafile.outputs)) {
    const from = `'./${path.basename(output)}'`;
    const named = exports.filter((name) => name !== 'default').join(', ');
    const hasDefault = exports.includes('default');
    const stem = path.join(root, output.slice(0, -3));
    mkdirSync(path.dirname(stem), { recursive: true });
    writeFileSync(
      `${stem}.mjs`,
      `import cjs from ${from};\nexport const { ${named} } = cjs;\n${hasDefault ? 'export default cjs.default;\n' : ''}`,
    );
    writeFileSync(
      `${stem}.d.mts`,
      `export * from ${from};\n${hasDefault ? `import cjs = require(${from});\nexport default cjs.default;\n` : ''}`,
    );
  }
}

function buildDeclarations() {
  const typescript = path.dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
  // Type errors are `npm run typecheck`'s to report.
  execFileSync(process.execPath, [path.join(typescript, 'bin/tsc'), '--emitDeclarationOnly', '--noCheck'], {
    cwd: root,
    stdio: 'inherit',
  });
  rmSync(path.join(dist, 'cli'), { recursive: true });
}
