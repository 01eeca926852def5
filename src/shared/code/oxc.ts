import { loadModule } from './load-module.js';

/** The parser is an ES module. Under Yarn's Plug'n'Play, Node cannot `require` one that imports other files. */
export const { parseSync, visitorKeys }: typeof import('oxc-parser') = process.versions.pnp
  ? loadModule(require.resolve('oxc-parser'), { withPackages: true })
  : require('oxc-parser');
