// Finds the paths that well-known calls read. `readdirSync('data')` reads `data/*`, and `getByText('a.txt')` reads
// none.

import type { CallExpression, NewExpression, Node } from 'oxc-parser';
import { ANY_TEXT } from '../../playwright/layout/narrow-config.js';
import { nameOf, namesOf, unwrap } from '../../shared/code/syntax.js';
import { combine, IS_PATH, IS_URL, RESOLVE } from './text.js';

const READS_FILE = /^((readFile|readJson|readJSON|open|stat|exists|access|copyFile|cp|copy)(Sync)?|createReadStream)$/;
const READS_FOLDER = /^(readdir|opendir)(Sync)?$/;
const GLOBS = /^(fg|globby(Sync)?|(fast)?[gG]lob(Sync|Stream|Iterate)?)$/;
const RUNS = /^((exec|execFile|spawn|execa|execaCommand)(Sync)?|fork)$/;
const TAKES_WORDS = /^(getBy[A-Z]\w*|locator|fill|press|to(Have|Contain)(Text|Title))$/;
const TAKES_URL = /^(goto|route|unroute|waitFor(URL|Request|Response)|toHaveURL)$/;

const ANY_READER = new RegExp(
  [READS_FILE, READS_FOLDER, GLOBS, RUNS, /^loadEnvFile$/]
    .map(({ source }) => `\\b${source.slice(1, -1)}\\b`)
    .join('|'),
  'g',
);

/** Whether some code, without its strings and comments, may have a call that takes its argument for a path. */
export function mayReadPaths(code: string): boolean {
  return code.match(ANY_READER)?.some((name) => !isAmbiguous(name) || /\bfs/i.test(code)) ?? false;
}

/** `open` and `exists` are also the methods of page objects. */
function isAmbiguous(name: string): boolean {
  return READS_FILE.test(name) && name.length <= 6;
}

/** The paths that a call reads, and the arguments that those paths come from. */
interface CallPaths {
  paths: string[];
  parts: Node[];
}

/** Undefined for a call that says no more about its first argument than the argument's text does. */
export function pathsReadBy(
  call: CallExpression | NewExpression,
  valuesOf: (node: Node) => string[],
): CallPaths | undefined {
  const callee = unwrap(call.callee);
  const names = namesOf(callee) ?? (callee.type === 'MemberExpression' ? [nameOf(callee.property) ?? ''] : []);
  const name = names.at(-1) ?? '';
  const [first] = call.arguments;
  if (!first) return name === 'loadEnvFile' ? { paths: ['./.env'], parts: [] } : undefined;

  const marked = (mark: string, ending = ''): CallPaths => ({
    paths: valuesOf(first).map((text) => mark + text + ending),
    parts: [first],
  });
  if (name === 'createRequire' || TAKES_WORDS.test(name)) return { paths: [], parts: [first] };
  if (READS_FOLDER.test(name)) return marked(IS_PATH, '/*');
  if (TAKES_URL.test(name)) return marked(IS_URL);
  if (READS_FILE.test(name) && (!isAmbiguous(name) || /^fs/i.test(names[0] ?? ''))) return marked(IS_PATH);

  const eachIn = (argument: Node | undefined): string[][] => {
    const node = argument && unwrap(argument);
    return (node?.type === 'ArrayExpression' ? node.elements : [node]).flatMap((each) =>
      each ? [valuesOf(each)] : [],
    );
  };
  const options = call.arguments.flatMap((argument) =>
    argument.type === 'ObjectExpression' ? argument.properties : [],
  );
  const cwd = options.find((option) => option.type === 'Property' && nameOf(option.key) === 'cwd');
  const dirs = cwd?.type === 'Property' ? valuesOf(cwd.value) : ['.'];
  if (RUNS.test(name)) {
    const words = call.arguments.filter((argument) => argument.type !== 'ObjectExpression').flatMap(eachIn);
    const start = dirs.map((dir) => `cd "${dir}" &&${name === 'fork' ? ' node' : ''}`);
    return { paths: combine([start, ...words], ' '), parts: [] };
  }
  if (!names.some((each) => GLOBS.test(each))) return undefined;
  const globs = eachIn(first)
    .flat()
    .map((glob) => glob.replace(/\?(?!\()|\[[^\]]*\]/g, ANY_TEXT));
  return { paths: dirs.flatMap((dir) => globs.map((glob) => IS_PATH + dir + RESOLVE + glob)), parts: [first] };
}
