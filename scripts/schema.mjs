// Writes pwlabs.config.schema.json, and the table of keys in docs/config.md, from the zod schema.
// With --check it writes nothing, and fails where either is stale.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

await import('./build.mjs');
const require = createRequire(import.meta.url);
const { toJSONSchema } = require('zod');
const { configSchema } = require('../dist/config/schema.js');

const KEYS_HEADING = '\n## Keys\n';
const VARIABLE = { type: 'string', pattern: '\\$\\{[A-Za-z_]' };

const full = toJSONSchema(configSchema, {
  io: 'input',
  target: 'draft-7',
  unrepresentable: 'any',
  override({ zodSchema, jsonSchema }) {
    if (zodSchema.def.type === 'custom') jsonSchema.codeOnly = true;
    if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
  },
});

const page = readFileSync(new URL('../docs/config.md', import.meta.url), 'utf8');
const outputs = {
  'pwlabs.config.schema.json': `${JSON.stringify({ title: 'pwlabs config', ...forJson(full) }, null, 2)}\n`,
  'docs/config.md': page.split(KEYS_HEADING)[0] + KEYS_HEADING + keyTables(full),
};
for (const [name, content] of Object.entries(outputs)) {
  const file = new URL(`../${name}`, import.meta.url);
  if (!process.argv.includes('--check')) writeFileSync(file, content);
  else if (readFileSync(file, 'utf8') !== content) {
    console.error(`${name} is stale. Run: npm run schema`);
    process.exitCode = 1;
  }
}

/** The schema for a JSON or YAML file: with nothing that takes code, and with `${VAR}` for any plain value. */
function forJson(node) {
  if (typeof node !== 'object') return node;
  if (node.codeOnly) return false;
  const copy = { ...node };
  for (const key of ['items', 'additionalProperties']) {
    if (node[key]) copy[key] = Array.isArray(node[key]) ? node[key].map(forJson) : forJson(node[key]);
  }
  for (const key of ['anyOf', 'oneOf']) if (node[key]) copy[key] = node[key].map(forJson).filter(Boolean);
  if (node.properties) {
    const entries = Object.entries(node.properties).map(([key, child]) => [key, forJson(child)]);
    copy.properties = Object.fromEntries(entries.filter(([, child]) => child));
  }
  if (!node.enum && !node.pattern && !['number', 'integer', 'boolean'].includes(node.type)) return copy;
  const { description, default: fallback, ...rule } = copy;
  return { description, default: fallback, anyOf: [rule, VARIABLE] };
}

function keyTables(schema) {
  const head = '| Key | Type | Default | Meaning |\n|---|---|---|---|';
  const sections = Object.entries(schema.properties).map(([key, node]) => [key, rowsOf(node, key)]);
  const simple = sections.flatMap(([, rows]) => (rows.length === 1 ? rows : []));
  const nested = sections.filter(([, rows]) => rows.length > 1);
  return [
    '\n`npm run schema` generates this section.',
    `${head}\n${simple.join('\n')}`,
    ...nested.map(([key, rows]) => `### ${key}\n\n${head}\n${rows.join('\n')}`),
  ]
    .join('\n\n')
    .concat('\n');
}

function rowsOf(node, key) {
  const fallback = JSON.stringify(node.default ?? {});
  const meaning = (node.description ?? '').replaceAll('|', '\\|');
  const row = `| \`${key}\` | ${typeOf(node)} | ${/^(\{|\[\])/.test(fallback) ? '' : `\`${fallback}\``} | ${meaning} |`;
  return [...new Set([row, ...childRows(node, key)])];
}

function childRows(node, key) {
  if (typeof node !== 'object') return [];
  return [
    ...(node.anyOf ?? node.oneOf ?? []).flatMap((option) => childRows(option, key)),
    ...Object.entries(node.properties ?? {}).flatMap(([name, child]) => rowsOf(child, `${key}.${name}`)),
    ...childRows(node.items, `${key}[]`),
    ...childRows(node.additionalProperties, `${key}.<name>`),
  ];
}

function typeOf(node) {
  if (node.codeOnly) return 'code';
  const options = node.anyOf ?? node.oneOf;
  if (options) return [...new Set(options.map(typeOf))].join(' or ');
  const values = node.enum ?? ('const' in node ? [node.const] : undefined);
  if (values) return values.map((value) => `\`${JSON.stringify(value)}\``).join(', ');
  if (node.type === 'array') return typeof node.items?.type === 'string' ? `${node.items.type}[]` : 'array';
  return [node.type ?? 'any'].flat().join(' or ');
}
