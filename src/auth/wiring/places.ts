// Where each project's app is. Playwright's main process has read its config before any web server or global setup
// could provide an address; its workers read it again afterwards.

import type { PlaywrightTestConfig } from '@playwright/test';
import { currentRun } from '../../contract/handoff.js';
import type { Project } from '../../contract/run.js';
import { optionValue } from '../../playwright/launch/arguments.js';
import { ownArguments } from '../../playwright/launch/this-command.js';
import type { ProjectLayout } from '../../playwright/layout/layout.js';

const TOOLS_OWN = /^(PW|PLAYWRIGHT)/;

/** How things stood when this process read the Playwright config. */
export const atFirstReading = { variables: '', hasOwnSetup: false };

export function noteFirstReading({ globalSetup }: PlaywrightTestConfig): void {
  Object.assign(atFirstReading, { variables: variables(), hasOwnSetup: [globalSetup ?? []].flat().length > 0 });
}

export function haveVariablesChanged(): boolean {
  return variables() !== atFirstReading.variables;
}

/** The projects as a worker that started now would see them; none where the config cannot be read. */
export async function readProjects(): Promise<ProjectLayout[]> {
  const { locatePlaywright } = await import('../../playwright/launch/locate.js');
  const { readLayout } = await import('../../playwright/layout/read.js');
  const run = currentRun();
  try {
    const args = run?.args ?? ownArguments();
    const playwright = run?.playwright ?? locatePlaywright({ config: {}, dir: '.' } as Project, args);
    return (await readLayout(playwright, { env: process.env, tsconfig: optionValue(args, '--tsconfig') })).projects;
  } catch {
    return [];
  }
}

function variables(): string {
  return JSON.stringify(Object.entries(process.env).filter(([name]) => !TOOLS_OWN.test(name)));
}
