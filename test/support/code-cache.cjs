// Preloaded into every process of the tests. A third of a short Playwright run goes on compiling the same few bundles,
// so the global set-up compiles them once for all. NODE_COMPILE_CACHE would do this from Node 22 on.
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { createRequire, wrap } = require('node:module');
const path = require('node:path');
const { Script } = require('node:vm');

const BUNDLE = /[\\/]playwright(-core)?[\\/]lib[\\/].*(Bundle|matchers[\\/]expect)\.js$/;
const load = require.extensions['.js'];

require.extensions['.js'] = (module, file) => {
  if (!BUNDLE.test(file)) return load(module, file);
  const cache = path.join(process.env.CODE_CACHE_DIR, encodeURIComponent(file).slice(-200));
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  const script = new Script(wrap(readFileSync(file, 'utf8')), { filename: file, cachedData });
  // At the end, when it also holds the functions that were compiled on first use.
  if (process.env.CODE_CACHE_FILL) process.on('exit', () => writeFileSync(cache, script.createCachedData()));
  script.runInThisContext().call(module.exports, module.exports, createRequire(file), module, file, path.dirname(file));
};
