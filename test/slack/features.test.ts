// Slack together with the other features of a run.
import { describe, expect, test } from 'vitest';
import { createProject } from '../support/project.js';
import { spec, standIn, textOf } from './support.js';

test('a failed login is a failure with its cause, and without the password', async () => {
  const slack = await standIn();
  const project = createProject({
    'pwlabs.config.js': `module.exports = {
      slack: { send: { webhook: '${slack.webhook}' }, when: 'on-failure' },
      auth: { users: { admin: { password: 'hunter2!' } }, defaultUser: 'admin', login() { throw new Error('refused hunter2!'); } },
    };`,
    'a.spec.ts': spec(`test('works', async ({ request }) => {});`),
  });
  expect((await project.pwlabs(['test'])).code).toBe(2);
  expect(slack.messages.map(({ text }) => text)).toEqual([expect.stringMatching(/^❌ Playwright: run failed/)]);
  expect(textOf(slack.messages[0].blocks)).toMatch(/admin[\s\S]*refused/);
  expect(textOf(slack.messages)).not.toContain('hunter2');
});
