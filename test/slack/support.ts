import { inject, onTestFinished, vi } from 'vitest';
import { startSlack } from '../../scripts/slack-stand-in.mjs';
import { notify } from '../../src/slack/transport/notify.js';

export async function standIn(options = {}) {
  const slack = await startSlack(options);
  onTestFinished(slack.close);
  return slack;
}

/** Every text of a message or of some blocks, a line each. */
export function textOf(tree: unknown): string {
  const texts: string[] = [];
  JSON.stringify(tree, (key, value) => {
    if (key === 'text' && typeof value === 'string') texts.push(value);
    return value;
  });
  return texts.join('\n');
}

/** The text of the blocks that list one status. */
export function groupOf(message, status: string): string {
  return textOf((message.blocks ?? message).filter((block) => block.block_id?.includes(`:${status}:`)));
}

/** Collects what this process prints to stderr. */
export function captureStderr() {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  return () => write.mock.calls.map(([text]) => text).join('');
}

export function runResult(status = 'failed', more = {}) {
  return { status, startTime: new Date('2027-01-02T03:04:05Z'), duration: 61_000, ...more };
}

const ATTEMPTS = { flaky: ['failed', 'passed'], didNotRun: [] };
const OUTCOMES = { passed: 'expected', failed: 'unexpected', timedOut: 'unexpected', flaky: 'flaky' };

/** A test and its final result, for the templates, which are pure. The tests of real runs hold these to Playwright's. */
export function testCase(title: string, status: string, message = `Error: ${title} broke`, attachments = []) {
  const results = (ATTEMPTS[status] ?? [status]).map((attempt) => ({
    status: attempt,
    errors: ['failed', 'timedOut'].includes(attempt) ? [{ message }] : [],
    attachments,
  }));
  const test = {
    id: title,
    title,
    results,
    expectedStatus: status === 'skipped' ? 'skipped' : 'passed',
    outcome: () => OUTCOMES[status] ?? 'skipped',
    titlePath: () => ['', '', 'a.spec.ts', title],
  };
  return [test, results.at(-1) ?? { status: 'skipped', errors: [] }];
}

export function many(amount: number, status: string) {
  return Array.from({ length: amount }, (_, index) => testCase(`${status} ${index}`, status));
}

/** Does what a reporter does at the end of a run of one test. */
export function notifyOf(result, options): Promise<void> {
  const folders = { dir: inject('sandbox'), outputDir: inject('sandbox') };
  return notify({ result, testCases: many(1, result.status) }, options, folders);
}

export function spec(body: string) {
  return `import { test, expect } from '@playwright/test';\n${body}\n`;
}
