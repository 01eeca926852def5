import { count } from '../../shared/text.js';
import { context, section } from '../blocks/blocks.js';
import { fullest } from '../blocks/fit.js';
import { andMore, clip, code, codeBlock, oneLine } from '../blocks/text.js';
import { errorOf, failuresAmong, nameOf, type Row, rowsOf } from '../results/rows.js';
import type { Message, Report, Screenshot } from '../types.js';

const MAX_FAILURES = 10;

/** What a bot adds below the message: the first failures' errors, in one reply, and a screenshot of each. */
export function threadOf(report: Report): Message['thread'] {
  const failures = failuresAmong(rowsOf(report), report);
  if (failures.length === 0) return undefined;
  const shown = failures.slice(0, MAX_FAILURES);
  const more = failures.length > shown.length ? [context(andMore(failures.length - shown.length))] : [];
  const blocks = fullest((room) => {
    const most = Math.min(1000, Math.floor(room / shown.length));
    const details = shown.map(({ test, failure }) =>
      section(`${code(nameOf(test), 300)}\n${codeBlock(failure ? errorOf(failure) : '', most)}`),
    );
    return [...details, ...more];
  });
  return {
    details: { text: `Details of ${count(failures.length, 'failure')}`, blocks },
    screenshots: shown.flatMap(screenshotOf),
  };
}

function screenshotOf({ test, failure }: Row, index: number): Screenshot[] {
  const images = failure?.attachments.filter(({ contentType }) => /^image\/(png|jpeg)$/.test(contentType)) ?? [];
  // Of a failed comparison's three images, the difference says most.
  const image = images.find(({ name }) => name.includes('-diff.')) ?? images.at(-1);
  if (!image) return [];
  const filename = `failure-${index + 1}.${image.contentType.slice('image/'.length)}`;
  return [
    { title: clip(oneLine(nameOf(test)), 200), filename, path: image.path, base64: image.body?.toString('base64') },
  ];
}
