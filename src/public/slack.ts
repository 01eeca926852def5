export { createSlackHandler, type SlackHandlerOptions } from '../slack/filter/handler.js';
export { default } from '../slack/reporters/standalone.js';
export type { SlackOptions } from '../slack/schema.js';
export type {
  SlackBlock,
  SlackRunResult,
  SlackTemplate,
  SlackTemplateOptions,
  SlackTestCases,
} from '../slack/types.js';
