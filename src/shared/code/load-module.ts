import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import type { TransformFailure } from 'esbuild';
import type { ResolverFactory } from 'oxc-resolver';
import { isPwlabsError, messageOf, PwlabsError } from '../errors.js';
import { displayPath, isInstalled, isSource } from '../system/paths.js';
import { readText } from '../system/read-text.js';
import { esbuild } from './esbuild.js';

const MAX_MEGABYTES = 5;

export interface LoadOptions {
  /** Modules to hand over in place of those that the given specifiers name. */
  provide?: Record<string, unknown>;
  /** Transforms the files of packages too. */
  withPackages?: boolean;
}

/**
 * Runs a user's TypeScript, TSX or JavaScript file, ESM or CommonJS, and returns its exports.
 * The project's own files are transformed one by one, so that each keeps its `__dirname` and `import.meta`, and
 * are run afresh by each call. Packages are left to Node. It is synchronous because a Playwright config is.
 */
export function loadModule(entry: string, { provide = {}, withPackages }: LoadOptions = {}): unknown {
  const modules = new Map<string, { exports: unknown }>();
  let resolver: ResolverFactory | undefined;

  function run(file: string): unknown {
    const known = modules.get(file);
    if (known) return known.exports;
    const module = { exports: {} };
    modules.set(file, module);
    const nodeRequire = createRequire(file);
    const load = Object.assign((specifier: string) => importFrom(file, specifier, nodeRequire), nodeRequire);
    const meta = { url: pathToFileURL(file).href, filename: file, dirname: path.dirname(file) };
    const scope = { exports: module.exports, require: load, module, __filename: file, __dirname: meta.dirname };
    // The block lets an ES module declare its own `__dirname` or `require`.
    const body = compileFunction(`return function () {${compile(file)}\n}`, [...Object.keys(scope), '__meta'], {
      filename: file,
    });
    body(...Object.values(scope), meta).call(module.exports);
    return module.exports;
  }

  function importFrom(file: string, specifier: string, nodeRequire: NodeJS.Require): unknown {
    if (Object.hasOwn(provide, specifier)) return provide[specifier];
    if (isBuiltin(specifier)) return nodeRequire(specifier);
    if (/^pwlabs(\/|$)/.test(specifier)) return require(specifier);
    resolver ??= createResolver();
    const target = resolver.resolveFileSync(file, specifier).path;
    if (!target) {
      throw new PwlabsError(`${displayPath(file)} imports "${specifier}", which cannot be found.`, {
        cure: 'Correct the path, or install the package.',
      });
    }
    return isSource(target) && (withPackages || !isInstalled(target)) ? run(target) : nodeRequire(target);
  }

  try {
    return run(entry);
  } catch (error) {
    if (isPwlabsError(error)) throw error;
    throw new PwlabsError(`${displayPath(entry)} threw while it was loading: ${messageOf(error)}`, {
      cure: 'Mend that file. --verbose shows where it threw.',
      cause: error,
    });
  }
}

/** A module's default export, or for CommonJS the exports themselves. */
export function defaultExport(exports: unknown): unknown {
  return typeof exports === 'object' && exports !== null && 'default' in exports ? exports.default : exports;
}

function compile(file: string): string {
  const source = readText(file, MAX_MEGABYTES);
  try {
    return esbuild().transformSync(source, {
      loader: /\.[cm]?ts$/i.test(file) ? 'ts' : /\.tsx$/i.test(file) ? 'tsx' : 'jsx',
      format: 'cjs',
      target: `node${process.versions.node}`,
      jsx: 'automatic',
      jsxImportSource: 'pwlabs/slack/jsx',
      define: { 'import.meta': '__meta' },
      supported: { 'dynamic-import': false, hashbang: false },
      logLevel: 'silent',
      logOverride: { 'duplicate-object-key': 'error' },
    }).code;
  } catch (error) {
    const [first] = (error as Partial<TransformFailure>).errors ?? [];
    if (!first) throw error;
    const awaits = first.text.startsWith('Top-level await');
    throw new PwlabsError(
      `${displayPath(file)}:${first.location?.line ?? 1} cannot be loaded: ${awaits ? 'it uses top-level await' : first.text}.`,
      { cure: awaits ? 'Move the await into a function, or pass its result in a variable.' : 'Mend that line.' },
    );
  }
}

function createResolver(): ResolverFactory {
  const oxc: typeof import('oxc-resolver') = require('oxc-resolver');
  return new oxc.ResolverFactory({
    tsconfig: 'auto',
    conditionNames: ['node', 'require', 'import'],
    extensions: ['.ts', '.tsx', '.js', '.jsx', '.mts', '.mjs', '.cts', '.cjs', '.json'],
    extensionAlias: { '.js': ['.js', '.ts', '.tsx'], '.mjs': ['.mjs', '.mts'], '.cjs': ['.cjs', '.cts'] },
  });
}
