import { inspect } from 'node:util';
import type * as z from 'zod';
import { redact } from '../contract/secrets.js';
import { isSecretName } from '../shared/secrets/names.js';
import { closestWord } from '../shared/text.js';
import { formatKeys, isPlainObject, type Keys, valueAt } from '../shared/values.js';
import { noBreakHint } from './no-break-space.js';

type Issue = z.core.$ZodIssue;

interface Context {
  schema: z.ZodType;
  value: unknown;
  /** The written text of the strings that read the environment, by key path. */
  sources: Map<string, string>;
}

/** Replaces a union's issue by those of the one branch that the value was evidently meant for. */
export function flattenIssues(issues: readonly Issue[], prefix: Keys = []): Issue[] {
  return issues.flatMap((issue) => {
    const path = [...prefix, ...issue.path];
    if (issue.code === 'invalid_key') return flattenIssues(issue.issues, path);
    const fitting = issue.code === 'invalid_union' ? issue.errors.filter((branch) => !isWrongKind(branch)) : [];
    const [nearest] = fitting.sort((a, b) => weightOf(a) - weightOf(b));
    return nearest ? flattenIssues(nearest, path) : [{ ...issue, path }];
  });
}

/** One line for each thing to mend. */
export function describeIssue(issue: Issue, { schema, value, sources }: Context): string[] {
  if (issue.code === 'unrecognized_keys') {
    const allowed = [...new Set(keysAt(schema, issue.path))].filter((key) => key !== '$schema');
    return issue.keys.map((key) => {
      const meant = closestWord(key, allowed);
      const hint = meant ? `did you mean "${meant}"?` : `the keys here are ${allowed.join(', ')}.`;
      return `${formatKeys([...issue.path, key])}: unknown key; ${hint}${noBreakHint(key)}`;
    });
  }
  const place = formatKeys(issue.path);
  const found = valueAt(value, issue.path);
  const source = sources.get(place);
  const shown = source === undefined ? show(found, issue.path) : `the value of ${show(source, [])}`;
  const meant = issue.code === 'invalid_value' && closestWord(String(found), issue.values.map(String));
  const invisible = noBreakHint(found) || noBreakHint(issue.path.at(-1));
  const hint = meant ? `; did you mean "${meant}"?` : '';
  return [
    `${place || 'the config'}: ${demandOf(issue)} (got ${shown})${hint}${invisible && !hint ? '.' : ''}${invisible}`,
  ];
}

function demandOf(issue: Issue): string {
  // zod's own wording starts with a capital; a schema's wording, which knows more, does not.
  if (!/^(Invalid|Too) /.test(issue.message)) return issue.message;
  const kinds = issue.code === 'invalid_union' ? issue.errors.flat().flatMap(kindsOf) : kindsOf(issue);
  if (kinds.length > 0) return `must be ${[...new Set(kinds)].join(' or ')}`;
  return issue.message.replace(/^\w/, (letter) => letter.toLowerCase());
}

function kindsOf(issue: Issue): string[] {
  if (issue.code === 'invalid_value') return issue.values.map((value) => show(value, []));
  if (issue.code === 'invalid_union') return issue.errors.flat().flatMap(kindsOf);
  if (issue.code === 'custom') return issue.message.startsWith('must be ') ? [issue.message.slice(8)] : [];
  if (issue.code !== 'invalid_type') return [];
  const names: Record<string, string> = { int: 'a whole number', record: 'an object', boolean: 'true or false' };
  return [names[issue.expected] ?? `${/^[aeiou]/.test(issue.expected) ? 'an' : 'a'} ${issue.expected}`];
}

/** Whether a branch of a union refused the value outright, and not something inside it. */
function isWrongKind(branch: readonly Issue[]): boolean {
  return branch.some((issue) => {
    if (issue.path.length > 0) return false;
    if (issue.code === 'invalid_union') return issue.errors.every(isWrongKind);
    if (issue.code === 'custom') return issue.message === 'must be a function';
    return (issue.code === 'invalid_type' && issue.expected !== 'int') || issue.code === 'invalid_value';
  });
}

function weightOf(branch: readonly Issue[]): number {
  return branch.reduce((sum, issue) => sum + (issue.code === 'unrecognized_keys' ? 2 * issue.keys.length : 1), 0);
}

function show(value: unknown, keys: Keys): string {
  if (value === undefined) return 'nothing';
  if (Array.isArray(value)) return 'an array';
  if (isPlainObject(value)) return 'an object';
  // The `auth` section is not itself a secret, but a user's fields and a login's body may be.
  const names = keys.map(String);
  const isSecret = names.slice(1).some(isSecretName) || /^(auth\.(users|pool)\..|slack\.send)/.test(names.join('.'));
  if (isSecret && value !== null) return `a ${typeof value}, not shown`;
  const text = redact(typeof value === 'string' ? JSON.stringify(value) : inspect(value, { depth: -1 }));
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}

/** The keys that the schema allows at a place, in any branch of its unions. */
function keysAt(schema: z.core.$ZodType, path: Keys): string[] {
  const { def } = schema as unknown as { def: z.core.$ZodTypes['_zod']['def'] };
  const [key, ...rest] = path;
  if (def.type === 'union') return def.options.flatMap((option) => keysAt(option, path));
  if (def.type === 'pipe') return [...keysAt(def.in, path), ...keysAt(def.out, path)];
  if (def.type === 'array') return keysAt(def.element, rest);
  if (def.type === 'record') return keysAt(def.valueType, rest);
  if (def.type !== 'object') return 'innerType' in def ? keysAt(def.innerType, path) : [];
  if (key === undefined) return Object.keys(def.shape);
  const child = def.shape[String(key)];
  return child ? keysAt(child, rest) : [];
}
