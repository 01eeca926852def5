import type { CallExpression, NewExpression, Node } from 'oxc-parser';
import { entriesOf, nameOf, namesOf, unwrap } from '../parse/syntax.js';
import { IS_PATH, IS_URL, RESOLVE } from './text.js';

const READS_FILE =
  /^((readFile|readJson|readJSON|open|stat|exists|access|copyFile|cp|copy|execFile)(Sync)?|createReadStream|fork)$/;
const READS_FOLDER = /^(readdir|opendir)(Sync)?$/;
const GLOBS = /^(fg|globby(Sync)?|(fast)?[gG]lob(Sync|Stream|Iterate)?)$/;
const TAKES_URL = /^(goto|route|unroute|waitFor(URL|Request|Response)|toHaveURL)$/;

/** What a call is known to read, and the arguments that this accounts for. */
interface Reading {
  paths: string[];
  parts: Node[];
}

/** For the calls that say more of their first argument than its text does; undefined for all others. */
export function pathsReadBy(
  call: CallExpression | NewExpression,
  valuesOf: (node: Node) => string[],
): Reading | undefined {
  const callee = unwrap(call.callee);
  const names = namesOf(callee) ?? (callee.type === 'MemberExpression' ? [nameOf(callee.property) ?? ''] : []);
  const name = names.at(-1) ?? '';
  const [first, options] = call.arguments;
  if (!first) return name === 'loadEnvFile' ? { paths: ['./.env'], parts: [] } : undefined;

  const marked = (mark: string, ending = ''): Reading => ({
    paths: valuesOf(first).map((text) => mark + text + ending),
    parts: [first],
  });
  if (name === 'createRequire') return { paths: [], parts: [first] };
  if (READS_FOLDER.test(name)) return marked(IS_PATH, '/*');
  if (TAKES_URL.test(name)) return marked(IS_URL);
  // `open` and `exists` are also the methods of page objects.
  if (READS_FILE.test(name) && (name.length > 6 || /^fs/i.test(names[0] ?? ''))) return marked(IS_PATH);
  if (!names.some((each) => GLOBS.test(each))) return undefined;

  const list = unwrap(first);
  const globs =
    list.type === 'ArrayExpression' ? list.elements.flatMap((each) => (each ? valuesOf(each) : [])) : valuesOf(first);
  const cwd = entriesOf(options)?.find(([key]) => key === 'cwd')?.[1];
  const paths = (cwd ? valuesOf(cwd) : ['.']).flatMap((dir) => globs.map((glob) => IS_PATH + dir + RESOLVE + glob));
  return { paths, parts: [first] };
}
