import type { Node, ParseError } from 'jsonc-parser';
import { messageOf, PwlabsError } from '../shared/errors.js';
import { displayPath } from '../shared/system/paths.js';
import { readText } from '../shared/system/read-text.js';
import { MAX_DEPTH, MAX_MEGABYTES, tooDeep } from './limits.js';
import { noBreakHint } from './no-break-space.js';

/**
 * The keys whose values pwlabs only hands on. There `012345` and `1.10` keep their spelling, and a password is text.
 */
const HANDED_ON = /^auth\n(users|login\n(body|headers))\n/;

/** Reads a JSON or YAML config. Messages give a line but never quote it, since it may hold a secret. */
export function parseDataFile(file: string): unknown {
  const text = readText(file, MAX_MEGABYTES);
  const fail = (offset: number, what: string): PwlabsError => {
    const line = text.slice(0, offset).split('\n').length;
    const cure = `Mend that line.${noBreakHint(text.split('\n')[line - 1])}`;
    return new PwlabsError(`${displayPath(file)}:${line} cannot be read: ${what}.`, { cure });
  };
  try {
    return (isJson(file) ? parseJson(text, fail) : parseYaml(text, fail)) ?? {};
  } catch (error) {
    if (error instanceof RangeError) throw tooDeep(file);
    throw error;
  }
}

export function isJson(file: string): boolean {
  return /\.json$/i.test(file);
}

type Fail = (offset: number, what: string) => PwlabsError;

/** JSON with comments and trailing commas. */
function parseJson(text: string, fail: Fail): unknown {
  const jsonc: typeof import('jsonc-parser') = require('jsonc-parser');
  const errors: ParseError[] = [];
  const tree = jsonc.parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [error] = errors;
  if (error)
    throw fail(
      error.offset,
      jsonc
        .printParseErrorCode(error.error)
        .replace(/\B[A-Z]/g, ' $&')
        .toLowerCase(),
    );

  const valueOfNode = (node: Node, depth: number): unknown => {
    if (depth > MAX_DEPTH) throw new RangeError();
    if (node.type === 'array') return node.children?.map((child) => valueOfNode(child, depth + 1));
    if (node.type !== 'object') return node.value;
    const entries = new Map<string, unknown>();
    for (const [key, value] of node.children?.map((property) => property.children ?? []) ?? []) {
      if (!key || !value) continue;
      if (entries.has(key.value)) throw fail(key.offset, `the key "${key.value}" is given twice`);
      entries.set(key.value, valueOfNode(value, depth + 1));
    }
    return Object.fromEntries(entries);
  };
  return tree && valueOfNode(tree, 0);
}

function parseYaml(text: string, fail: Fail): unknown {
  const yaml: typeof import('yaml') = require('yaml');
  const document = yaml.parseDocument(text, { merge: true, prettyErrors: false, logLevel: 'error' });
  const [error] = document.errors;
  if (error?.code === 'RESOURCE_EXHAUSTION') throw new RangeError();
  if (error?.code === 'DUPLICATE_KEY') {
    throw fail(error.pos[0], `the key "${/^[^:\n]*/.exec(text.slice(error.pos[0]))?.[0]}" is given twice`);
  }
  if (error) throw fail(error.pos[0], error.code === 'MULTIPLE_DOCS' ? 'a second document starts here' : error.message);
  yaml.visit(document, {
    Scalar(place, node, ancestors) {
      if (place === 'key' || !['number', 'boolean'].includes(typeof node.value)) return;
      const keys = ancestors.flatMap((each) => (yaml.isPair(each) ? String(each.key) : []));
      const isText = String(node.value) !== node.source || /pass/i.test(keys.at(-1) ?? '');
      if (isText && HANDED_ON.test(keys.join('\n'))) node.value = node.source;
    },
  });
  try {
    return document.toJS();
  } catch (aliasError) {
    throw fail(text.search(/(?<=[\s[,])\*\w/), messageOf(aliasError));
  }
}
