import { existsSync } from 'node:fs';
import type { PlaywrightTestConfig } from '@playwright/test';
import { programsOnPath } from '../../shared/system/programs.js';

type Use = NonNullable<PlaywrightTestConfig['use']>;

const NAMES = ['chromium', 'chromium-browser', 'google-chrome-stable', 'google-chrome', 'chrome'];

/** Whether Playwright's own Chromium, which `expected` is the path of, or its headless shell is installed. */
export function hasOwnChromium(expected: string): boolean {
  const installation = /^(.*[\\/])chromium-(\d+)[\\/]/.exec(expected);
  const shell = installation && `${installation[1]}chromium_headless_shell-${installation[2]}`;
  return existsSync(expected) || (shell !== null && existsSync(shell));
}

export function chromiumOnPath(): string | undefined {
  return NAMES.flatMap(programsOnPath)[0];
}

/** Points the projects that would launch Playwright's own Chromium at another. With none, returns the same config. */
export function withChromium(config: PlaywrightTestConfig, executablePath: string): PlaywrightTestConfig {
  const pointed = <T extends { use?: Use }>(project: T): T => {
    const use = { ...config.use, ...project.use };
    if (!launchesOwnChromium(use)) return project;
    return { ...project, use: { ...project.use, launchOptions: { ...use.launchOptions, executablePath } } };
  };
  if (!Array.isArray(config.projects)) return pointed(config);
  const projects = config.projects.map(pointed);
  return projects.some((project, index) => project !== config.projects?.[index]) ? { ...config, projects } : config;
}

function launchesOwnChromium({
  browserName,
  defaultBrowserType,
  channel,
  launchOptions,
  connectOptions,
}: Use): boolean {
  const chosen = channel ?? launchOptions?.channel ?? 'chromium';
  const isChromium = (browserName ?? defaultBrowserType ?? 'chromium') === 'chromium' && chosen === 'chromium';
  return isChromium && !launchOptions?.executablePath && !connectOptions;
}
