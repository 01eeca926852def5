import { expect, test } from 'vitest';
import { BaseTemplate } from '../../src/public/slack-templates.js';
import { composeMessage } from '../../src/slack/message/compose.js';
import { ciFacts } from '../../src/slack/results/ci.js';
import { createProject } from '../support/project.js';
import { many, runResult, textOf } from './support.js';

const compose = async (options, more = {}) =>
  (await composeMessage({ result: runResult('passed', more), testCases: many(1, 'passed') }, options, '.')).payload;

test.each(['base', 'options', 'table'])("%s closes with the project's name and the time", async (template) => {
  const { blocks } = await compose({ template, projectName: 'A & B', env: {} });
  expect([blocks.at(-1).type, textOf(blocks.at(-1))]).toEqual(['context', 'A &amp; B  ·  2027-01-02 03:05:06 UTC']);
});

test('the notification has the name that a template function passes', async () => {
  const template = (result, testCases) => BaseTemplate(result, testCases, { projectName: 'Shop' });
  expect((await compose({ template })).text).toBe('✅ Shop: run passed. 1 passed');
});

test("the link leads to a pull request's head commit", async () => {
  const project = createProject({ 'event.json': { pull_request: { head: { sha: 'head123' } } } }, { git: false });
  const github = {
    GITHUB_ACTIONS: '1',
    GITHUB_REPOSITORY: 'a/b',
    GITHUB_SHA: 'merge12',
    GITHUB_EVENT_PATH: project.path('event.json'),
  };
  const gitlab = {
    GITLAB_CI: '1',
    CI_PROJECT_URL: 'https://example.com/a',
    CI_COMMIT_SHA: 'merge12',
    CI_MERGE_REQUEST_SOURCE_BRANCH_SHA: 'head123',
  };
  expect(textOf(await compose({}, { ci: ciFacts(github) }))).toContain(
    '<https://github.com/a/b/commit/head123|`head123`>',
  );
  expect(textOf(await compose({}, { ci: ciFacts(gitlab) }))).toContain(
    '<https://example.com/a/-/commit/head123|`head123`>',
  );
});
