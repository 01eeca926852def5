import type { FullResult, TestCase, TestResult } from '@playwright/test/reporter';
import type { Block, KnownBlock } from '@slack/types';
import type { BurnInOutcome, QuarantinedTest } from '../contract/notes.js';

export type SlackBlock = KnownBlock | Block;

/** Each test once, with its final result. */
export type SlackTestCases = [TestCase, TestResult][];

export type SlackStatus = TestResult['status'] | 'flaky' | 'quarantined' | 'didNotRun';

/** Playwright's result with what else is known of the run, so that a template which wraps another loses nothing. */
export interface SlackRunResult extends FullResult {
  /** What went wrong outside any test: a spec that cannot load, a container, a login, the global timeout. */
  errors?: string[];
  quarantined?: QuarantinedTest[];
  /** Present for a burn-in. Merged reports hold neither its funnel nor its verdicts. */
  burnIn?: Partial<BurnInOutcome>;
  /** Such as "2/4", where a shard posts its own message. */
  shard?: string;
  ci?: { branch?: string; commit?: string; commitUrl?: string; url?: string };
}

export interface BaseTemplateOptions {
  projectName?: string | undefined;
  reportUrl?: string | undefined;
  env?: Record<string, string | number | boolean | undefined> | undefined;
  mask?: boolean | readonly string[] | undefined;
}

export interface GroupOptions {
  maxPerStatus?: number | undefined;
  showTestNames?: boolean | undefined;
  show?: { [Status in SlackStatus]?: boolean | undefined } | undefined;
}

export interface WithOptionsTemplateOptions extends BaseTemplateOptions, GroupOptions {
  filter?: boolean | undefined;
}

export interface WithTableTemplateOptions extends BaseTemplateOptions, GroupOptions {
  env: NonNullable<BaseTemplateOptions['env']>;
  tableTitle?: string | undefined;
  showRunSummary?: boolean | undefined;
  rowsPerChunk?: number | undefined;
}

export type SlackTemplateOptions = WithOptionsTemplateOptions & WithTableTemplateOptions;

export type SlackTemplate = (
  result: SlackRunResult,
  testCases: SlackTestCases,
  options: SlackTemplateOptions,
) => SlackBlock[] | Promise<SlackBlock[]>;

/** What a message is made from. */
export interface Report {
  result: SlackRunResult;
  testCases: SlackTestCases;
}

export interface Payload {
  /** Shown in notifications, and read by screen readers. */
  text: string;
  blocks: SlackBlock[];
}

/** A message, ready to be sent. It is plain data, so that one process can make it and another send it. */
export interface Message {
  payload: Payload;
  thread?: { details: Payload; screenshots: Screenshot[] };
}

export interface Screenshot {
  title: string;
  filename: string;
  path?: string;
  base64?: string;
}
