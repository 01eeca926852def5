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

/** Every start needs these two, and Node loads their hundred files far more slowly than what is used of them in one. */
function buildCli() {
  const inlined = ['commander', 'zod'];
  const licences = inlined.map(
    (name) => `${name}\n\n${readFileSync(path.join(root, 'node_modules', name, 'LICENSE'))}`,
  );
  const packages = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  return build({
    ...common,
    entryPoints: ['src/cli/main.ts'],
    bundle: true,
    external: ['pwlabs', ...packages.filter((name) => !inlined.includes(name))],
    footer: { js: `/* This file includes:\n\n${licences.join('\n')}*/` },
    outfile: path.join(dist, 'cli.js'),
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
