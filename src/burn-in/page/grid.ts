// The tests against their runs and causes.
import { CAUSES } from '../../contract/provocation.js';
import { groupBy } from '../../shared/group-by.js';
import { formatDuration } from '../../shared/text.js';
import type { Cell } from '../report/rows.js';
import { byUrgency, countsInWords, wordFor } from '../report/verdicts.js';
import { idOfSpec } from './chains.js';
import type { Page, PageTest } from './data.js';
import { type Html, html } from './html.js';

/** The errors of more tests than this start folded. */
const MOST_UNFOLDED = 10;
/** The rest of a longer grid waits for a button, since a browser lays a table out whole. */
const FIRST_ROWS = 200;
const MARKS = { passed: '✓', failed: '✗', skipped: '–' };

type Round = Cell['round'];

export function gridOf({ tests, selection }: Page): Html {
  const seen = new Set(
    tests.flatMap(({ attempts = [], fragile }) => [...attempts.map(({ round }) => round), fragile?.cause]),
  );
  const repeats = [...seen].filter((round) => typeof round === 'number').sort((a, b) => a - b);
  const rounds = [...repeats, ...CAUSES.filter((cause) => seen.has(cause))];
  const ids = new Map(selection.selected.map(({ file }, index) => [file, idOfSpec(index)]));
  // The most pressing first, and otherwise in their order. A tolerated failure is not why the burn-in failed.
  const rankOf = (test: PageTest): number => (test.tolerated ? 1 : /stable|skipped/.test(wordFor(test)) ? 2 : 0);
  const rows = byUrgency(tests.toReversed())
    .reverse()
    .sort((a, b) => rankOf(a) - rankOf(b))
    .map(
      (test, index) =>
        html`<tbody${index >= FIRST_ROWS && html` hidden`}>${rowOf(test, rounds, ids.get(test.file))}${faultsOf(test, rounds.length, index < MOST_UNFOLDED)}</tbody>\n`,
    );
  return html`<section id="tests">
<div class="bar"><h2>Tests</h2><output id="shown"></output><input id="filter" type="search" aria-label="Filter the tests" placeholder="Filter by title, file or verdict"></div>
<div class="scroll" role="region" aria-label="Tests against runs" tabindex="0"><table data-first="${FIRST_ROWS}">
<thead><tr><th scope="col">Verdict</th><th scope="col">Test</th>${rounds.map((round) => html`<th scope="col">${nameOfRound(round)}</th>`)}</tr></thead>
${rows}</table></div>
<button type="button" id="more" hidden>Show all</button>
</section>`;
}

function rowOf(test: PageTest, rounds: readonly Round[], chainId: string | undefined): Html {
  const { project, file, line, titlePath, attempts = [] } = test;
  const place = `${file}${line ? `:${line}` : ''}`;
  const facts = [project && `[${project}]`, countsInWords(test)].map((fact) => fact && ` · ${fact}`);
  const cells = rounds.map(
    (round) => html`<td>${attempts.filter((attempt) => attempt.round === round).map(markOf)}</td>`,
  );
  return html`<tr><td><span class="verdict ${wordFor(test)}">${wordFor(test)}</span></td>
<th scope="row">${titlePath.join(' › ')} <small>${chainId ? html`<a href="#${chainId}">${place}</a>` : place}${facts}</small></th>${cells}</tr>`;
}

function markOf({ outcome, ms }: Cell): Html {
  return html`<span class="run ${outcome}"><span role="img" aria-label="${outcome}">${MARKS[outcome]}</span> ${outcome !== 'skipped' && formatDuration(ms)}</span>`;
}

/** A row with a test's errors, each once, and the command that makes it fail. */
function faultsOf({ attempts = [], fragile, replay }: PageTest, columns: number, isOpen: boolean): Html | false {
  const failed = attempts.filter(({ outcome }) => outcome === 'failed');
  if (failed.length === 0 && !fragile) return false;
  const errors = groupBy(failed, ({ error = '' }) => error).map((same) => {
    const names = [...new Set(same.map(({ round }) => nameOfRound(round)))].join(', ');
    const isUnproven = same.every(({ round }) => typeof round === 'string' && round !== fragile?.cause);
    return html`<p><small>${names}${isUnproven && ': it failed, but the cause could not be shown to be why'}</small></p><pre tabindex="0">${same[0].error}</pre>`;
  });
  const finding =
    fragile &&
    html`<p>It fails${fragile.at && html` at <code>${fragile.at}</code>`} when ${fragile.when}. ${fragile.cure}</p>`;
  const command =
    replay &&
    html`<p class="command"><code>${replay}</code><button type="button" class="copy" aria-live="polite">Copy</button></p>`;
  return html`<tr><td></td><td colspan="${columns + 1}" class="faults"><details${isOpen && replay && html` open`}><summary>${replay ? 'Error and replay' : 'Error'}</summary>${finding}${errors}${command}</details></td></tr>`;
}

function nameOfRound(round: Round): string {
  return typeof round === 'number' ? `Run ${round + 1}` : round;
}
