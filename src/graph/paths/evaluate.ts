// Works out the strings that an expression may give. `path.join('data', big ? 'a' : 'b')` gives `data/a` and `data/b`.

import path from 'node:path';
import type { Node } from 'oxc-parser';
import { ANY_TEXT } from '../../playwright/layout/narrow-config.js';
import { entriesOf, namesOf, requiredBy, unwrap } from '../../shared/code/syntax.js';
import { type Binding, findLocal, type Locals } from '../parse/locals.js';
import { combine, IS_PATH, RESOLVE, reference } from './text.js';

const UNKNOWN = [ANY_TEXT];

/** The file that an expression is in, and the local names around it. */
export interface EvaluationContext {
  file: string;
  locals: Locals | undefined;
}

/** How a string is made of other expressions. */
interface StringExpression {
  parts: readonly Node[];
  make(values: string[][]): string[];
}

export function evaluate(expression: Node, context: EvaluationContext): string[] {
  const node = unwrap(expression);
  if (node.type === 'Literal') return typeof node.value === 'string' ? [node.value] : UNKNOWN;
  const built = stringExpressionOf(node, context);
  if (built) return built.make(built.parts.map((part) => evaluate(part, context)));
  const names = namesOf(node);
  return names ? (localValueOf(names, context) ?? [reference(names)]) : UNKNOWN;
}

/** The value of a local name, or of one such as `__dirname`. Undefined for a name at the module's top level. */
export function localValueOf(names: readonly string[], { file, locals }: EvaluationContext): string[] | undefined {
  const [name = '', ...members] = names;
  const binding = findLocal(locals, name);
  if (binding) return valueOfLocal(binding, members, file);
  const own = name === 'import' ? members[1] : /^__(dirname|filename)$/.exec(name)?.[1];
  if (own === 'dirname') return [IS_PATH + path.dirname(file)];
  return own === 'filename' || own === 'url' ? [IS_PATH + file] : undefined;
}

/** The strings in a constant, each under the path of members that leads to the string. */
export function constantsIn(name: string, value: Node, context: EvaluationContext): [name: string, texts: string[]][] {
  const entries = entriesOf(value);
  if (entries) return entries.flatMap(([member, inner]) => constantsIn(`${name}.${member}`, inner, context));
  const texts = evaluate(value, context);
  return texts === UNKNOWN ? [] : [[name, texts]];
}

/** Undefined for an expression that is not known to build a string. */
export function stringExpressionOf(node: Node, { locals }: EvaluationContext): StringExpression | undefined {
  switch (node.type) {
    case 'TemplateLiteral': {
      const fixed = node.quasis.map(({ value }) => [value.cooked ?? ANY_TEXT]);
      return {
        parts: node.expressions,
        make: (values) => combine(fixed.flatMap((text, index) => [text, values[index] ?? ['']])),
      };
    }
    case 'BinaryExpression':
      return node.operator === '+' ? { parts: [node.left, node.right], make: (values) => combine(values) } : undefined;
    case 'LogicalExpression':
      return { parts: [node.left, node.right], make: (values) => values.flat() };
    case 'ConditionalExpression':
      return { parts: [node.consequent, node.alternate], make: (values) => values.flat() };
    case 'CallExpression':
    case 'NewExpression': {
      const callee = namesOf(node.callee) ?? memberOfRequired(node.callee);
      // A parameter called `resolve` is a promise's.
      const local = callee.length === 1 ? findLocal(locals, callee.join()) : undefined;
      return local && !local.source ? undefined : pathCallOf(callee, node.arguments);
    }
    default:
      return undefined;
  }
}

function pathCallOf(callee: readonly string[], parts: readonly Node[]): StringExpression | undefined {
  const asPath = (make: StringExpression['make']): StringExpression => ({
    parts,
    make: (values) => make(values).map((text) => IS_PATH + text),
  });
  const isOfPath = callee.length === 1 || /path|posix/i.test(callee.slice(0, -1).join());
  switch (callee.at(-1)) {
    case 'cwd':
      return callee[0] === 'process' ? asPath(() => ['.']) : undefined;
    case 'join':
    case 'normalize':
      return isOfPath ? asPath((values) => combine(values, '/')) : undefined;
    case 'resolve':
      return isOfPath ? asPath((values) => combine(values, RESOLVE)) : undefined;
    case 'dirname':
      return isOfPath ? asPath((values) => combine([...values, ['..']], '/')) : undefined;
    case 'fileURLToPath':
    case 'pathToFileURL':
      return asPath(([given = UNKNOWN]) => given);
    case 'URL':
      // A URL drops the last segment of its base. The `_` adds a segment to drop where the base ends in a slash.
      return {
        parts,
        make: ([given = UNKNOWN, base]) => (base ? combine([combine([base, ['_/..']]), given], RESOLVE) : given),
      };
    default:
      return undefined;
  }
}

/** The names of `require('path').join`. */
function memberOfRequired(callee: Node): string[] {
  const required = requiredBy(callee);
  return required ? [required.from, ...required.path] : [];
}

function valueOfLocal(binding: Binding, members: readonly string[], file: string): string[] {
  if (!binding.value) return UNKNOWN;
  if (!binding.texts) {
    // An empty map is set first, to end the recursion for a constant that mentions itself.
    binding.texts = new Map();
    binding.texts = new Map(constantsIn('', binding.value, { file, locals: binding.locals }));
  }
  return constantAt(binding.texts, ['', ...members]) ?? UNKNOWN;
}

/** Looks a name up among constants. A member of a string, such as `url.href`, counts as the string. */
export function constantAt(constants: ReadonlyMap<string, string[]>, names: readonly string[]): string[] | undefined {
  if (names.length === 0 || constants.size === 0) return undefined;
  return constants.get(names.join('.')) ?? constantAt(constants, names.slice(0, -1));
}
