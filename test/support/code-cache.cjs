// Preloaded into every process of the tests. A third of a short Playwright run goes on compiling the same few bundles,
// so the global set-up compiles them once for all. NODE_COMPILE_CACHE would do this from Node 22 on.
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { createRequire, wrap } = require('node:module');
const path = require('node:path');
const { Script } = require('node:vm');

// Playwright's common/index.js is left out: it loads ES modules with `import()`, which a `Script` cannot do.
const BUNDLES = [
  /\/playwright(-core)?\/lib\/(.*Bundle|index|matchers\/expect|runner\/index|worker\/workerProcessEntry)\.js$/,
  /\/node_modules\/pwlabs\/dist\/(cli|commands)\.js$/,
];
/** A worker calls other functions than a runner, so each has a cache of its own. */
const role = process.send ? 'worker' : 'runner';
const load = require.extensions['.js'];

require.extensions['.js'] = (module, file) => {
  if (!BUNDLES.some((bundle) => bundle.test(file.replaceAll(path.sep, '/')))) return load(module, file);
  const cache = path.join(process.env.CODE_CACHE_DIR, `${encodeURIComponent(file).slice(-200)}.${role}`);
  const isCached = existsSync(cache);
  if (!isCached && !process.env.CODE_CACHE_FILL) return load(module, file);

  const source = isCached
    ? readFileSync(`${cache}.source`).toString('latin1')
    : asAscii(wrap(readFileSync(file, 'utf8')));
  const script = new Script(source, { filename: file, cachedData: isCached ? readFileSync(cache) : undefined });
  if (!isCached) {
    // At the end, when it also holds the functions that were compiled on first use.
    process.on('exit', () => {
      writeFileSync(`${cache}.source`, source);
      writeFileSync(cache, script.createCachedData());
    });
  }
  script.runInThisContext().call(module.exports, module.exports, createRequire(file), module, file, path.dirname(file));
};

/** One character beyond ASCII makes Node decode megabytes of source, and V8 hold them at two bytes a character. */
function asAscii(source) {
  return source.replace(
    /[\u0080-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
