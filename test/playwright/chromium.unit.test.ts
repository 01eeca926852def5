import { expect, test } from 'vitest';
import { hasOwnChromium, withChromium } from '../../src/playwright/launch/chromium.js';
import { createProject } from '../support/project.js';

test('only the projects that would launch the missing Chromium are pointed at another', () => {
  const uses = [
    {},
    { browserName: 'firefox' },
    { defaultBrowserType: 'webkit' },
    { channel: 'msedge' },
    { launchOptions: { executablePath: '/own' } },
    { connectOptions: { wsEndpoint: 'ws://127.0.0.1' } },
  ];
  const { projects } = withChromium({ projects: uses.map((use) => ({ use })) }, '/found');
  expect(projects.map(({ use }) => use)).toEqual([{ launchOptions: { executablePath: '/found' } }, ...uses.slice(1)]);
});

test('the headless shell alone counts as installed', () => {
  const project = createProject({ 'chromium_headless_shell-7/INSTALLATION_COMPLETE': '' }, { git: false });
  expect(hasOwnChromium(project.path('chromium-7/chrome-linux/chrome'))).toBe(true);
  expect(hasOwnChromium(project.path('chromium-8/chrome-linux/chrome'))).toBe(false);
});
