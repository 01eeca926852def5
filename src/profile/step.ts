import type { Step } from '../shared/run.js';

export function profileStep(): Step {
  return {};
}
