// Next.js loads every route as it starts, and renders the static ones in its build, which a recording may not see. So a
// route's scripts are credited by who asked for the route, and not by when they ran.

import { existsSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { attempt } from '../../shared/attempt.js';
import { groupBy } from '../../shared/group-by.js';
import { lazily, memoize } from '../../shared/memoize.js';
import { contentOf } from '../../shared/system/files.js';
import { ancestorsOf, isSource } from '../../shared/system/paths.js';
import type { Stretches } from '../coverage/journal.js';
import { join } from '../mapping/ledger.js';
import type { Credit } from './periods.js';
import type { ServerWork } from './work.js';

/** The script that a route starts from. The group is the route's name. */
const ENTRY = /.*\/server\/((?:app|pages)\/.*)(?<!manifest)\.js$/;
/** Unlike `whole`, this leaves out the functions of a file that the bundler left out of the script. */
const ALL_CODE: Stretches = [0, Number.MAX_SAFE_INTEGER];

/** `routeScripts` are the keys of the scripts that only routes load. */
export function routeCredits({ ledger, slices, answers, askersOf }: ServerWork): {
  credits: Credit[];
  routeScripts: Set<string>;
} {
  const routed = answers.flatMap(({ address, route }) => (route ? { address, ...route } : []));
  if (routed.length === 0) return { credits: [], routeScripts: new Set() };

  const keys = new Set(slices.flatMap(({ scripts }) => scripts.map(([key]) => key)));
  const pathOf = memoize((key) => attempt(() => fileURLToPath(ledger.summaryOf(key)?.url ?? '')) ?? '');
  const keysOf = new Map(groupBy([...keys], pathOf).map((same) => [pathOf(same[0]), same]));
  const keysIn = (files: readonly string[]): string[] => files.flatMap((file) => keysOf.get(file) ?? []);
  const chunks = [...keysOf.keys()].filter((file) => file.includes(`${path.sep}chunks${path.sep}`));
  const byName = new Map(groupBy(chunks, (file) => path.basename(file)).map((same) => [path.basename(same[0]), same]));
  const partsOf = memoize((entry) => readParts(entry, byName));
  const routeOf = (file: string): string | undefined => ENTRY.exec(file.replaceAll(path.sep, '/'))?.[1];
  const entries = [...keysOf.keys()].filter((file) => routeOf(file) && isInNextBuild(file));

  const coverageOf = memoize((entry) => {
    const { rendering, all } = partsOf(entry);
    const loaded = ledger.loadOf(keysIn(all));
    const data = all.flatMap((file) => (isSource(file) ? [] : (ledger.locator.onDisk(file) ?? [])));
    const rendered = ledger.coverageOf(keysIn(rendering).map((key) => [key, ALL_CODE]));
    return { loaded, prerendered: join([loaded, rendered, ledger.whole(data)]) };
  });
  const everything = lazily(() => ledger.coverageOf([...keys].map((key) => [key, ALL_CODE])));

  const distinct = groupBy(routed, (route) => JSON.stringify(route)).map(([route]) => route);
  const credits = distinct.flatMap(({ address, name, isPrerendered }): Credit[] => {
    const own = entries.filter((entry) => routeOf(entry) === name);
    if (own.length === 0) return isPrerendered ? [[askersOf(address), everything()]] : [];
    return own.map((entry) => [askersOf(address), coverageOf(entry)[isPrerendered ? 'prerendered' : 'loaded']]);
  });
  // Unless Next.js names the routes that it answers, their scripts count as any server's do.
  const isNamed = routed.some(({ name }) => name !== undefined);
  return { credits, routeScripts: new Set(isNamed ? entries.flatMap((entry) => keysIn(partsOf(entry).all)) : []) };
}

/** Whether a script lies in the output of Next.js, and is not, say, the project's own `server/app/main.js`. */
function isInNextBuild(file: string): boolean {
  return ancestorsOf(file).some((dir) => existsSync(path.join(dir, 'server', 'middleware-manifest.json')));
}

/**
 * The files of a route: `all` that it may load, and those for `rendering`, which only the server runs. The rest are its
 * client components, of which the browser gives the more exact account.
 */
function readParts(entry: string, chunks: ReadonlyMap<string, string[]>): { rendering: string[]; all: string[] } {
  const chunksIn = (file: string): string[] =>
    [...(contentOf(file) ?? '').matchAll(/["/]([^"/]+\.js)"/g)].flatMap(([, name = '']) => chunks.get(name) ?? []);
  const traced: string[] = attempt(() => JSON.parse(contentOf(`${entry}.nft.json`) ?? '').files) ?? [];
  const listed = [
    ...traced.filter((name) => !name.includes('node_modules/')).map((name) => path.resolve(path.dirname(entry), name)),
    ...chunksIn(entry.replace(/\.js$/, '_client-reference-manifest.js')),
  ];
  // Turbopack names a route's chunks in its entry. webpack has only numbers there.
  const own = chunksIn(entry);
  return { rendering: [entry, ...(own.length > 0 ? own : listed)], all: [entry, ...own, ...listed] };
}
