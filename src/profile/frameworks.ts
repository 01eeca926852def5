// The frameworks whose builds have no source maps until a setting asks for them. Their configs are read, and never run.

import path from 'node:path';
import { contentOf, isFile, nearestManifest } from '../shared/system/files.js';
import { displayPath } from '../shared/system/paths.js';
import { parseJson } from '../shared/values.js';

interface Framework {
  name: string;
  /** Its package, its command, and the first word of its config file's name. */
  program: string;
  /** Of its dev server. */
  port: number;
  setting: string;
  /** Matches a config, or a script, that asks for source maps. */
  isSet: RegExp;
}

export interface App {
  framework: Framework;
  /** The cure as a sentence, where its build has no source maps. */
  missingSetting: string | undefined;
}

export interface Manifest {
  name?: string;
  scripts?: Record<string, unknown>;
  dependencies?: object;
  devDependencies?: object;
}

const FRAMEWORKS: Framework[] = [
  {
    name: 'Next.js',
    program: 'next',
    port: 3000,
    setting: '`productionBrowserSourceMaps: true`',
    isSet: /\bproductionBrowserSourceMaps\b(?!['"]?\s*[:=]\s*false\b)/,
  },
  {
    name: 'Vite',
    program: 'vite',
    port: 5173,
    setting: '`build.sourcemap: true`',
    // A script does not name a `hidden` source map.
    isSet: /\bsourcemap\b(?!['"]?\s*[:=\s]\s*['"]?(false|hidden)\b)/,
  },
];
const EXTENSIONS = ['js', 'mjs', 'ts', 'cjs', 'mts', 'cts'];
/** A string is matched too, since a glob in it can look like a comment. */
const STRING_OR_COMMENT = /(['"`])(?:\\.|(?!\1)[^\\\n])*\1|\/\/.*|\/\*[\s\S]*?\*\//g;

/** What to set so that the build of the project in a folder has source maps; undefined where nothing is known to lack. */
export function missingSourceMapSetting(dir: string): string | undefined {
  return appIn(dir)?.missingSetting;
}

/** The app in a folder, or else in the package that the folder belongs to. */
export function appIn(dir: string): App | undefined {
  const manifestFile = nearestManifest(dir);
  const packageDir = manifestFile ? path.dirname(manifestFile) : dir;
  const manifest = manifestIn(packageDir);
  const packages = { ...manifest.dependencies, ...manifest.devDependencies };

  for (const framework of FRAMEWORKS) {
    const { name, program, setting, isSet } = framework;
    const configs = [dir, packageDir].flatMap((folder) =>
      EXTENSIONS.map((extension) => path.join(folder, `${program}.config.${extension}`)),
    );
    const config = configs.find(isFile);
    const runsProgram = new RegExp(`\\b${program}(\\s|$)`);
    const scripts = Object.values(manifest.scripts ?? {}).filter((script) => runsProgram.test(String(script)));
    const isOnlyForVitest =
      program === 'vite' && 'vitest' in packages && scripts.length === 0 && !isFile(path.join(dir, 'index.html'));
    if (!(config || program in packages) || isOnlyForVitest) continue;

    const source = (config && contentOf(config)) || '';
    const code = source.replace(STRING_OR_COMMENT, (text, quote) => (quote ? text : ''));
    const file = displayPath(config ?? path.join(packageDir, `${program}.config.mjs`));
    const cure = `Set ${setting} in ${file}, so that ${name} builds the app with source maps.`;
    return {
      framework,
      missingSetting: [code, ...scripts].some((text) => isSet.test(String(text))) ? undefined : cure,
    };
  }
  return undefined;
}

export function manifestIn(dir: string): Manifest {
  return parseJson<Manifest>(contentOf(path.join(dir, 'package.json')) ?? '') ?? {};
}
