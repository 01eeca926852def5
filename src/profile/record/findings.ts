// Says what a recording could not see, and how to let it.

import { say, warn } from '../../shared/terminal.js';
import { count, listOf } from '../../shared/text.js';
import type { Collected } from '../credit/collect.js';
import { missingSourceMapSetting } from '../frameworks.js';
import type { ScriptSummary } from '../mapping/ledger.js';
import type { NamedServer } from '../notes.js';

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\]|0\.0\.0\.0)$/;
const GENERAL_CURE = 'If your app is among them, serve it with source maps.';

/** `dirs` are the folders in which the app may be. */
export function reportUnmapped({ unmapped, mappedInBrowser }: Collected, dirs: readonly string[]): void {
  const mapped = `mapped to ${count(mappedInBrowser, 'file')}`;
  if (unmapped.inBrowser.size > 0) {
    const verdict = mappedInBrowser === 0 ? 'not mapped' : `${mapped}, but perhaps not all of it`;
    const setting = dirs.map(missingSourceMapSetting).find(Boolean);
    const effect = 'Until then a change to that code is untraced, and `test --affected` runs every test.';
    warn(
      `the app's browser code was ${verdict}. ${describe(unmapped.inBrowser)}\n  ${setting ?? GENERAL_CURE} ${effect}`,
    );
  } else if (mappedInBrowser > 0) say(`the app's browser code was ${mapped}.`);
  if (unmapped.inServers.size > 0) {
    const isNext = [...unmapped.inServers.values()].some(({ url }) => url.includes('/.next/'));
    const cure = isNext ? 'Set `experimental.serverSourceMaps: true` in the Next.js config.' : GENERAL_CURE;
    warn(`most of a server's code was not mapped. ${describe(unmapped.inServers)}\n  ${cure}`);
  }
}

function describe(scripts: ReadonlyMap<string, ScriptSummary>): string {
  const addresses = new Set([...scripts.values()].sort((a, b) => b.size - a.size).map(({ url }) => printable(url)));
  return `${count(addresses.size, 'script')} led to no file of the repository: ${listOf([...addresses])}`;
}

/** An address without its credentials and query, which can hold secrets. */
function printable(url: string): string {
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}${pathname}`;
}

export function reportServers({ servers, answers, urls, overlaps }: Collected, named: readonly NamedServer[]): void {
  if (overlaps)
    say('tests overlapped, and each was credited with all that the server ran meanwhile. --workers=1 is more exact.');
  const recorded = new Set([...servers, ...answers.map(({ server }) => server)]);
  const stays = 'A server in another language or in a container, or one that was running already, stays untraced.';
  for (const { name } of named.filter((_, place) => !recorded.has(place)))
    say(`the web server ${name} ran no code of this repository in Node. ${stays}`);

  const known = new Set([...named, ...answers].map(({ port }) => port));
  const local = [...urls].map((url) => new URL(url)).filter(({ hostname }) => LOOPBACK.test(hostname));
  const others = [...new Set(local.filter(({ port }) => port && !known.has(Number(port))).map(({ port }) => port))];
  if (others.length > 0) {
    const which = others.length === 1 ? 'the server on port' : 'the servers on ports';
    say(`${which} ${listOf(others)}, which tests used, ${others.length === 1 ? 'was' : 'were'} not recorded. ${stays}`);
  }
}
