import type { Node } from 'oxc-parser';
import { ANY_TEXT } from '../../../playwright/layout/narrow-config.js';
import { HERE } from '../model.js';
import { namesOf, unwrap } from './syntax.js';

const OWN_FILE = `${HERE}/${ANY_TEXT}${HERE}`;
const KNOWN_NAMES = new Map([
  ['__dirname', HERE],
  ['import.meta.dirname', HERE],
  ['__filename', OWN_FILE],
  ['import.meta.filename', OWN_FILE],
  ['import.meta.url', OWN_FILE],
]);

/** As much as can be told of the string that an expression gives. ANY_TEXT stands for the rest. */
export function textOf(expression: Node): string {
  return concatenate(expression, () => ANY_TEXT);
}

/** As `textOf`, but it also knows the ways to build a path. HERE stands for the file's own folder. */
export function pathOf(expression: Node): string {
  return concatenate(
    expression,
    (node) => builtPathOf(node) ?? KNOWN_NAMES.get(namesOf(node)?.join('.') ?? '') ?? ANY_TEXT,
  );
}

/** The path that a call such as `path.join(…)` or `new URL(…, import.meta.url)` gives; undefined for other calls. */
export function builtPathOf(node: Node): string | undefined {
  if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return undefined;
  const names = namesOf(node.callee);
  const [first, second] = node.arguments;
  if (names?.join('.') === 'process.cwd') return '.';
  if (!names || !first) return undefined;
  switch (names.at(-1)) {
    case 'join':
    case 'resolve':
      return names.length === 1 || /path/i.test(names[0] ?? '') ? node.arguments.map(pathOf).join('/') : undefined;
    case 'URL':
      return second && pathOf(second) === OWN_FILE ? `${HERE}/${pathOf(first)}` : undefined;
    case 'dirname':
      return pathOf(first) === OWN_FILE ? HERE : undefined;
    case 'fileURLToPath':
      return pathOf(first);
    default:
      return undefined;
  }
}

function concatenate(expression: Node, other: (node: Node) => string): string {
  const node = unwrap(expression);
  if (node.type === 'Literal' && typeof node.value === 'string') return node.value;
  if (node.type === 'BinaryExpression' && node.operator === '+') {
    return concatenate(node.left, other) + concatenate(node.right, other);
  }
  if (node.type !== 'TemplateLiteral') return other(node);
  const values = node.expressions.map((value) => concatenate(value, other));
  return node.quasis.map(({ value }, index) => `${value.cooked ?? ANY_TEXT}${values[index] ?? ''}`).join('');
}
