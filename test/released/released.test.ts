// The files beside this one were written by the release 2174c57, and stay as they are.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readShardFiles, withShardFiles } from '../../src/slack/results/shard-files.js';
import { createProject } from '../support/project.js';

test("a shard's note of version 1 gives its funnel and verdicts", () => {
  expect(withShardFiles({ status: 'passed' }, readShardFiles(import.meta.dirname))).toMatchObject({
    status: 'passed',
    burnIn: { funnel: { selected: 2 }, tests: [{ file: 'a.spec.ts', title: 'a works', runs: 3, verdict: 'stable' }] },
  });
});

test("a profile's part of version 1 merges", async () => {
  const name = 'profile.part-1-of-2.json';
  const project = createProject({ 'a.spec.ts': '', [name]: readFileSync(new URL(name, import.meta.url)) });
  expect((await project.pwlabs(['profile', 'merge', name])).code).toBe(0);
  expect(project.json('.pwlabs/profile.json').tests).toMatchObject([{ spec: 'a.spec.ts', title: ['a works'] }]);
});
