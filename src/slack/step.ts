import type { Step } from '../shared/run.js';

export function slackStep(): Step {
  return {};
}
