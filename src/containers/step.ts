import type { Step } from '../shared/run.js';

export function containersStep(): Step {
  return {};
}
