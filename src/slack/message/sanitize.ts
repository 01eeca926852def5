// A custom template can put any title or error anywhere, so what goes into it and what comes out are both cleaned.
import type { TestCase, TestError, TestResult, TestStep } from '@playwright/test/reporter';
import { mapLeaves } from '../../shared/values.js';
import { escapeText } from '../blocks/text.js';
import { changed } from '../results/collect.js';
import type { Report, SlackBlock } from '../types.js';
import type { Masking, RunMasking } from './mask.js';

const ANGLED = /<[^<>]*>/g;
/** What else mentions or links in a markdown block, which has no `verbatim`. */
const IN_MARKDOWN = /\]\([^\s()]+|(?<![(<])\b(?:https?:\/\/|www\.)[^\s|`*\\]+|@(?:here|channel|everyone)/gi;
/** Each search reads all the run's text. Past this many, as in a page of HTML, the rest are taken to be the run's. */
const MAX_SEARCHES = 500;

/** The report with no ANSI code and no secret in any title, error or output, before a template can cut one in two. */
export function scrubReport({ result, testCases }: Report, { scrubError, scrubText }: Masking): Report {
  const cleanError = ({ location, cause, ...texts }: TestError): TestError => ({
    ...(mapLeaves(texts, (text) => (typeof text === 'string' ? scrubError(text) : text)) as TestError),
    ...(location && { location }),
    ...(cause && { cause: cleanError(cause) }),
  });
  const cleanNotes = (notes: TestCase['annotations'] = []): TestCase['annotations'] =>
    notes.map((note) => ({ ...note, description: note.description && scrubError(note.description) }));
  const cleanStep = (step: TestStep): TestStep =>
    changed(step, {
      title: scrubText(step.title),
      error: step.error && cleanError(step.error),
      steps: step.steps.map(cleanStep),
    });
  const cleanResult = (attempt: TestResult): TestResult => {
    const errors = attempt.errors.map(cleanError);
    // Few templates read the rest, and there can be much of it.
    return changed(attempt, {
      errors,
      error: errors[0],
      get annotations() {
        return cleanNotes(attempt.annotations);
      },
      get steps() {
        return attempt.steps.map(cleanStep);
      },
      get stdout() {
        return attempt.stdout.map((chunk) => scrubError(String(chunk)));
      },
      get stderr() {
        return attempt.stderr.map((chunk) => scrubError(String(chunk)));
      },
    });
  };
  return {
    result: { ...result, errors: result.errors?.map(scrubError) },
    testCases: testCases.map(([test, final]) => {
      const results = test.results.map(cleanResult);
      const titlePath = (): string[] => test.titlePath().map(scrubText);
      const clean = changed(test, {
        title: scrubText(test.title),
        titlePath,
        results,
        annotations: cleanNotes(test.annotations),
      });
      return [clean, results[test.results.indexOf(final)] ?? cleanResult(final)];
    }),
  };
}

/** Hides secrets in every text, and disarms each mention or link that a title or an error holds, but no other. */
export function disarm(blocks: readonly SlackBlock[], report: Report, { scrubBlock }: RunMasking): SlackBlock[] {
  let written: string | undefined;
  const known = new Map<string, boolean>();
  const isFromRun = (found: string): boolean => {
    written ??= textsOf(report).join('\n');
    // Its start is enough: a template may have cut its label, or may itself supply the closing bracket.
    const start = found.split(/[\s|>]/, 1)[0] ?? found;
    if (!known.has(start) && known.size < MAX_SEARCHES) known.set(start, written.includes(start));
    return known.get(start) ?? true;
  };

  return JSON.parse(JSON.stringify(blocks), function (this: { type?: unknown }, key, value) {
    if (typeof value !== 'string' || /^type$|url$|_id$/.test(key)) return value;
    if (this.type === 'plain_text') return scrubBlock(value);
    const text = scrubBlock(value).replace(ANGLED, (found) => (isFromRun(found) ? escapeText(found) : found));
    return this.type === 'markdown'
      ? text.replace(IN_MARKDOWN, (found) => (isFromRun(found) ? split(found) : found))
      : text;
  });
}

/** A zero-width space leaves the text as it looks, and keeps markdown from seeing a link or a mention in it. */
function split(text: string): string {
  return text.replace(/^.|\b(?:h(?=ttps?:)|w(?=ww\.))/gi, '$&\u200B');
}

function textsOf({ result, testCases }: Report): string[] {
  const ofTests = testCases.flatMap(([test]) => [
    test.titlePath().join(' '),
    ...test.results.flatMap(({ errors }) => errors.flatMap(({ message, value, stack }) => [message, value, stack])),
  ]);
  return [...(result.errors ?? []), result.ci?.branch, ...ofTests].filter((text) => text !== undefined);
}
