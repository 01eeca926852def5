import { expect, test } from 'vitest';
import { Schedule } from '../../src/burn-in/budget/schedule.js';

test('a new test may start beside one that takes longer than the budget, and that one may not', () => {
  const slot = (title, tier) => ({ id: title, file: 'a.spec.ts', title, project: '', tier });
  const [slow, fresh] = [slot('slow', 1), slot('new', 0)];
  const schedule = new Schedule([slow, fresh], Date.now() + 60_000, 1);
  schedule.learn(slow, 90_000);
  const starts = schedule.latestStarts(new Set());
  expect([slow, fresh].map((each) => starts.get(each) > Date.now())).toEqual([false, true]);
});
