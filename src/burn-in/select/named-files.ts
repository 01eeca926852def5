import path from 'node:path';
import { ANY_TEXT } from '../../playwright/layout/narrow-config.js';
import { memoize } from '../../shared/memoize.js';
import { filesUnder, isFile } from '../../shared/system/files.js';
import { ancestorsOf, isSource } from '../../shared/system/paths.js';
import { escapeRegExp } from '../../shared/text.js';
import type { Sources } from '../analysis/link/graph.js';
import { HERE } from '../analysis/model.js';
import type { Suite } from './suite.js';

const SCRIPT_NAME = /\.[cm]?[jt]sx?['"`]/;
const BUILT_PATH = /__dirname|__filename|\b(?:cwd|join|resolve)\b|['"`]\.\.?[/'"`]/;
/** With more names than this to look for, parsing is quicker than searching. */
const MOST_WORDS = 500;

/** Works out which files the strings in code may mean. Of data files, only the changed ones matter. */
export function namedFiles(
  suite: Suite,
  changed: ReadonlySet<string>,
  testFiles: ReadonlySet<string>,
): Pick<Sources, 'filesLoadedBy' | 'filesNamedBy'> & { mayNameFile(source: string): boolean } {
  const data = [...changed].filter((file) => !isSource(file));
  const changedNames = new Set(data.flatMap((file) => file.split(path.sep)));
  const suiteFolders = new Set([...new Set([...testFiles].map(path.dirname))].flatMap(ancestorsOf));
  const isModule = (file: string): boolean => (isSource(file) || file.endsWith('.json')) && !testFiles.has(file);
  const modulesUnder = memoize((dir) => filesUnder(dir).filter(isModule));

  const words = new Set(
    data.flatMap((file) => [...path.relative(suite.root, file).split(path.sep), path.extname(file)]),
  );
  const signsOfData = new RegExp([BUILT_PATH.source, ...[...words].filter(Boolean).map(escapeRegExp)].join('|'));

  function named(target: string, mayBeFolder: boolean): string[] {
    if (isSource(target) && !target.includes(ANY_TEXT)) {
      return !testFiles.has(target) && (changed.has(target) || isFile(target)) ? [target] : [];
    }
    if (changed.has(target)) return [target];
    if (!mayBeFolder) return [];
    // A folder that holds specs is not one of data: only a name that is built in it counts, and nothing deeper.
    const [fixed = '', ...rest] = target.split(ANY_TEXT);
    if (rest.length === 0)
      return suiteFolders.has(target) ? [] : data.filter((file) => file.startsWith(target + path.sep));
    const pattern = patternOf(target, suiteFolders.has(path.dirname(`${fixed}x`)) ? '[^\\\\/]*' : '.*');
    return data.filter((file) => pattern.test(file));
  }

  return {
    mayNameFile: (source) =>
      SCRIPT_NAME.test(source) || (data.length > 0 && (words.size > MOST_WORDS || signsOfData.test(source))),

    filesNamedBy(text, file) {
      // Its paths and globs say what to select and to skip, and not what the tests read.
      if (file === suite.pwlabsConfig) return [];
      const last = path.basename(text);
      if (!isSource(last) && !changedNames.has(last) && !(data.length > 0 && text.includes(ANY_TEXT))) return [];
      if (text.startsWith(ANY_TEXT)) return text.startsWith(ANY_TEXT + ANY_TEXT) ? endingWith(text, data) : [];
      const dir = path.dirname(file);
      // A plain relative path is read from the working folder, and may well be joined to the file's own.
      const bases = text.startsWith(HERE) ? [dir] : new Set([dir, process.cwd(), suite.configDir, suite.root]);
      const targets = [...bases].map((base) => path.resolve(base, text.replace(HERE, '.')));
      return targets.flatMap((target) => named(target, file !== suite.playwrightConfig));
    },

    filesLoadedBy(specifier, importer) {
      const [fixed = ''] = specifier.replace(HERE, '.').split(ANY_TEXT);
      const candidates = [...changed].filter(isModule);
      if (!/^\.\.?\//.test(fixed)) return candidates;
      const start = path.resolve(path.dirname(importer), `${fixed}x`).slice(0, -1);
      return [...candidates, ...modulesUnder(path.dirname(`${start}x`))].filter((file) => file.startsWith(start));
    },
  };
}

/** The files that a path under an unknown folder may be. */
function endingWith(text: string, files: readonly string[]): string[] {
  const ending = path.normalize(text.replaceAll(ANY_TEXT, '*').replace(/^(\*+\/|\.\.?\/)+/, '/'));
  if (!/[^*\\/]/.test(ending)) return [];
  const pattern = patternOf(`*${ending}`.replaceAll('*', ANY_TEXT), '.*');
  return files.filter((file) => pattern.test(file));
}

function patternOf(target: string, any: string): RegExp {
  return new RegExp(
    `^${target
      .split(new RegExp(`${ANY_TEXT}+`))
      .map(escapeRegExp)
      .join(any)}$`,
  );
}
