// What became of each changed file.
import { groupBy } from '../../shared/group-by.js';
import { count } from '../../shared/text.js';
import type { ShardedSelection } from '../plan/shard.js';
import { type Html, html } from './html.js';

type Selected = ShardedSelection['selected'][number];

/** A longer list starts folded. */
const MOST_UNFOLDED = 30;

export function chainsOf({ changed, selected, skipped, untraced }: ShardedSelection): Html {
  const ids = new Map(selected.map((spec, index) => [spec, idOfSpec(index)]));
  const shown = new Set([...selected.flatMap(({ why }) => why), ...skipped.map(({ file }) => file), ...untraced]);
  const others = changed.filter((file) => !shown.has(file));
  const files = (names: readonly string[]): Html[] => names.map((name) => html`<li><code>${name}</code></li>`);

  /** The specs whose chains agree up to `depth`, by their next step. */
  const branches = (specs: readonly Selected[], depth: number): Html[] =>
    groupBy(specs, ({ why }) => why[depth] ?? '').map((group) => {
      const [{ why }] = group;
      const end = group.find((spec) => spec.why.length === depth + 1);
      const further = group.filter((spec) => spec.why.length > depth + 1);
      const step = html`<code class="${depth === 0 ? 'changed' : end && 'spec'}">${why[depth]}</code>`;
      const only = end?.tests && html`<ul class="titles">${end.tests.map((title) => html`<li>${title}</li>`)}</ul>`;
      const below = further.length > 0 && folded(branches(further, depth + 1), count(further.length, 'spec'));
      const note =
        end && html` <small>${end.tests ? `only ${count(end.tests.length, 'test')}` : 'all its tests'}</small>`;
      return html`<li${end && html` id="${ids.get(end)}"`}>${step}${note}${only}${below}</li>`;
    });

  return html`<section id="selected" class="chains">
<h2>Why these tests</h2>
${selected.length > 0 ? html`<p>From each changed file to the specs that it reaches.</p><ul>${branches(selected, 0)}</ul>` : html`<p>No spec was selected.</p>`}
${others.length > 0 && html`<p>Each spec shows one chain. These changed files are tied to specs too:</p>${folded(files(others), count(others.length, 'file'))}`}
</section>
<section id="untraced">
<h2>Untraced</h2>
${
  untraced.length > 0
    ? html`<p>Nothing ties these changed files to a spec. Record a profile with <code>pwlabs test --record</code>, or set <code>burnIn.triggers</code>.</p>${folded(files(untraced), count(untraced.length, 'file'))}`
    : html`<p>None: every changed file is accounted for.</p>`
}
</section>
<section id="skipped">
<h2>Skipped</h2>
${
  skipped.length > 0
    ? folded(
        skipped.map(({ file, why }) => html`<li><code>${file}</code> <small>${why}</small></li>`),
        count(skipped.length, 'file'),
      )
    : html`<p>None.</p>`
}
</section>`;
}

/** The id of the end of a chain, by its spec's place in the selection. */
export function idOfSpec(index: number): string {
  return `spec-${index}`;
}

function folded(items: readonly Html[], summary: string): Html {
  const list = html`<ul>${items}</ul>`;
  return items.length > MOST_UNFOLDED ? html`<details><summary>${summary}</summary>${list}</details>` : list;
}
