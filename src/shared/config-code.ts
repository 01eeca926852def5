import { defaultExport, loadModule } from './load-module.js';
import { packagePath } from './paths.js';

/** Runs a TypeScript or JavaScript config file and returns what it exports, not yet validated. */
export function runConfigCode(file: string): unknown {
  return defaultExport(loadModule(file, { provide: { pwlabs: lightEntry() } }));
}

/** `pwlabs` proper loads Playwright and every feature, which a config that only wants `defineConfig` must not pay. */
function lightEntry(): unknown {
  const light = { defineConfig: (config: unknown) => config };
  return new Proxy(light, {
    get: (_, name) => (name === 'defineConfig' ? light.defineConfig : require(packagePath('dist/index.js'))[name]),
    ownKeys: () => Object.keys(require(packagePath('dist/index.js'))),
    getOwnPropertyDescriptor: () => ({ enumerable: true, configurable: true }),
  });
}
