// The whole page. All is drawn here; its script only filters and copies.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { packagePath } from '../../shared/system/paths.js';
import { count } from '../../shared/text.js';
import { chainsOf } from './chains.js';
import type { Page } from './data.js';
import { gridOf } from './grid.js';
import { Html, html } from './html.js';

const DATA_START = '<script type="application/json" id="pwlabs-burn-in">';
const TONES = [
  [/^(failed|did not)/, 'failed'],
  [/^passed, but/, 'doubt'],
  [/^passed/, 'passed'],
] as const;

export function documentOf(page: Page): string {
  const { headline, selection, tests, notes } = page;
  const { base, mergeBase, shard } = selection;
  const [ending = '', totals] = headline.split(/; (?=[^;]*$)/);
  const tone = TONES.find(([pattern]) => pattern.test(ending))?.[1] ?? '';
  const [style, script] = [asset('page.css'), asset('page.js')];
  const policy = `default-src 'none'; style-src ${hashOf(style)}; script-src ${hashOf(script)}; img-src data:`;
  const data = JSON.stringify(page).replaceAll('<', '\\u003c');
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<link rel="icon" href="data:,">
<title>Burn-in ${ending}</title>
<style>${new Html(style)}</style>
<header>
<h1 class="${tone}">Burn-in ${ending}</h1>
<p>${totals && html`<strong>${totals}.</strong> `}${base === null ? html`Run with <code>--all</code>, and no diff.` : html`Compared with <code>${base}</code>, from <code>${mergeBase?.slice(0, 7)}</code>.`}
${shard && `This is shard ${shard.current} of ${shard.total}, with ${count(shard.files.length, 'spec')}.`}</p>
${funnelOf(page)}
</header>
<main>
${notes.length > 0 && html`<ul class="notes">${notes.map((note) => html`<li>${note}</li>`)}</ul>`}
${tests.length > 0 && gridOf(page)}
${chainsOf(selection)}
</main>
${new Html(DATA_START + data)}</script>
<script>${new Html(script)}</script>
</html>
`.markup;
}

/** The JSON that a page holds; undefined for any other text. */
export function dataIn(document: string): string | undefined {
  return document.split(DATA_START)[1]?.split('</script>')[0];
}

function funnelOf({ selection: { changed, skipped, untraced, affected, selected } }: Page): Html {
  const stages = [
    [changed.length, 'changed', 'file', 'selected'],
    [skipped.length, 'skipped', 'file', 'skipped'],
    [untraced.length, 'untraced', 'file', 'untraced'],
    [affected, 'affected', 'spec', 'selected'],
    [selected.length, 'selected', 'spec', 'selected'],
  ] as const;
  const links = stages.map(
    ([amount, word, noun, id]) =>
      html`<a href="#${id}" class="${word === 'untraced' && amount > 0 && 'doubt'}"><strong>${count(amount, noun)}</strong> ${word}</a>`,
  );
  return html`<nav aria-label="Selection">${links}</nav>`;
}

function asset(name: string): string {
  // A browser hashes a script with its line ends made LF, and git may have made them CRLF.
  return readFileSync(packagePath(`templates/page/${name}`), 'utf8').replaceAll('\r', '');
}

function hashOf(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}
