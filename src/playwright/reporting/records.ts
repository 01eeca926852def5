// Turns Playwright's tests and results into pwlabs' own records, and masks the secrets in them.

import type { FullConfig, Suite, TestCase, TestError, TestResult } from '@playwright/test/reporter';
import type { Cause } from '../../contract/provocation.js';
import { scrubber } from '../../contract/secrets.js';
import { type Attempt, CUT, keyOf, type ListedTest, type TestName, type TestRecord } from '../../contract/tests.js';
import { groupBy } from '../../shared/group-by.js';
import { lazily, memoize } from '../../shared/memoize.js';
import { realPathOf } from '../../shared/system/files.js';
import { displayPath } from '../../shared/system/paths.js';
import { isLocked, serialGroupOf } from '../insides/test-order.js';
import { ancestorsOf, specFileOf } from './suites.js';
import { outcomeOf, placeOf } from './summary.js';

const ERROR_LINE_LENGTH = 300;
const ERROR_TEXT_LENGTH = 3000;
const MOST_ERRORS = 3;

const real = memoize(realPathOf);

export function nameOf(test: TestCase): TestName {
  const { project, titles } = placeOf(test);
  return { file: real(specFileOf(test)), project, titlePath: titles.filter(Boolean) };
}

/** Each test of a run, with the object that Playwright has for each of its repeats. */
export function recordsOf(root: Suite): Map<TestRecord, [TestCase, ...TestCase[]]> {
  const scrub = memoize(scrubber().text);
  // Project by project, since two projects may have the same name.
  const tests = root.suites.flatMap((project) => groupBy(project.allTests(), (test) => keyOf(nameOf(test))));
  return new Map(
    tests.map((repeats) => {
      const [test] = repeats;
      const name = nameOf(test);
      const record: TestRecord = {
        ...name,
        key: keyOf(name),
        ids: repeats.map(({ id }) => id),
        titlePath: name.titlePath.map((title) => scrub(title)),
        rawTitlePath: name.titlePath,
        spec: specFileOf(test),
        declaredIn: real(test.location.file),
        line: lineIn(name.file, test),
        isSkipped: test.expectedStatus === 'skipped',
      };
      return [record, repeats];
    }),
  );
}

export function listedTestOf(record: TestRecord, test: TestCase, { workers }: FullConfig): ListedTest {
  const idOf = (suite: Suite): string => suite.allTests()[0]?.id ?? '';
  const serial = serialGroupOf(test);
  const project: { name: string; workers?: number } | undefined = test.parent.project();
  return {
    ...record,
    tags: test.tags,
    blocks: ancestorsOf(test).slice(0, -1).reverse().map(idOf),
    serial: serial && { id: idOf(serial), line: lineIn(record.file, serial) },
    mayOverlap: Math.min(workers, project?.workers ?? workers) > 1 && !isLocked(test),
  };
}

/** Call it as the attempt ends, since a retry replaces the annotations of the test. */
export function attemptOf(
  test: TestCase,
  result: TestResult,
  { order, cause }: { order: number; cause: Cause | undefined },
): Attempt {
  const isCut = result.status === 'skipped' && test.annotations.some(({ description }) => description === CUT);
  const outcome = isCut ? 'not-run' : outcomeOf(test, result);
  const secrets = lazily(() => scrubber());
  return {
    key: keyOf(nameOf(test)),
    id: test.id,
    repeat: test.repeatEachIndex,
    retry: result.retry,
    cause,
    outcome,
    startedAt: result.startTime.getTime(),
    ms: Math.round(result.duration),
    worker: result.workerIndex,
    order,
    error: outcome === 'failed' ? errorOf(result) : undefined,
    annotations: test.annotations.map(({ type, description }) => ({
      type,
      description: description && secrets().text(String(description)),
    })),
  };
}

export function errorLineOf(error: TestError): string {
  return (textOf(error).split('\n', 1)[0] ?? '').slice(0, ERROR_LINE_LENGTH);
}

function errorOf({ status, errors }: TestResult): Attempt['error'] {
  const fallback = status === 'passed' ? 'Expected to fail, but passed.' : status;
  const placeOfError = ({ location }: TestError): string | undefined =>
    location && `${displayPath(location.file)}:${location.line}`;
  const texts = errors.slice(0, MOST_ERRORS).map((error) => {
    const [text, at] = [textOf(error), placeOfError(error)];
    const shortened = text.length > ERROR_TEXT_LENGTH ? `${text.slice(0, ERROR_TEXT_LENGTH)}…` : text;
    return at ? `${shortened}\n    at ${at}` : shortened;
  });
  return {
    line: (errors[0] && errorLineOf(errors[0])) || fallback,
    text: texts.join('\n\n') || fallback,
    // A timeout has no place of its own, but the call that it cut short has.
    at: errors.map(placeOfError).find(Boolean),
  };
}

function textOf({ message, value }: TestError): string {
  return scrubber()
    .error(message ?? value ?? '')
    .trim();
}

function lineIn(spec: string, { location }: TestCase | Suite): number | undefined {
  return (location && real(location.file) === spec && location.line) || undefined;
}
