import { packagePath } from '../system/paths.js';
import { defaultExport, loadModule } from './load-module.js';
import { standIn } from './stand-in.js';

/** Runs a TypeScript or JavaScript config file and returns what it exports, not yet validated. */
export function runConfigCode(file: string): unknown {
  // `pwlabs` proper loads Playwright and every feature, which a config that only wants `defineConfig` must not pay.
  const pwlabs = standIn({ defineConfig: (config: unknown) => config }, packagePath('dist/index.js'));
  return defaultExport(loadModule(file, { provide: { pwlabs } }));
}
