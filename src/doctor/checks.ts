import { checkAuth } from '../auth/doctor.js';
import { checkBurnIn } from '../burn-in/doctor.js';
import { loadProject } from '../config/load.js';
import { standInExports } from '../containers/declared/exports.js';
import { checkContainers } from '../containers/doctor.js';
import type { Check } from '../contract/check.js';
import type { Project } from '../contract/run.js';
import { CAPABILITIES, CURE } from '../playwright/insides/capabilities.js';
import { runProbes } from '../playwright/insides/probes/run.js';
import { chromiumOnPath, hasOwnChromium } from '../playwright/launch/chromium.js';
import { locatePlaywright } from '../playwright/launch/locate.js';
import { checkProfile, checkSourceMaps } from '../profile/doctor.js';
import { messageOf } from '../shared/errors.js';
import { displayPath } from '../shared/system/paths.js';
import { valueAt } from '../shared/values.js';
import { checkSlack } from '../slack/doctor.js';

const FEATURES: Record<string, (project: Project) => Promise<Check[]> | Check[]> = {
  Playwright: checkPlaywright,
  'burn-in': checkBurnIn,
  Docker: checkContainers,
  sessions: (project) => checkAuth(project, standInExports(project.config.containers)),
  profile: checkProfile,
  'source maps': (project) => checkSourceMaps(project, standInExports(project.config.containers)),
  Slack: checkSlack,
};

/** Checks the set-up, changing and sending nothing. A check that throws is a failed one, and stops no other. */
export async function runChecks(): Promise<Check[]> {
  const node = checkNode(process.versions.node);
  let project: Project;
  try {
    project = loadProject();
  } catch (error) {
    return [node, failed('config', error)];
  }
  const finding = project.configFile ? `${displayPath(project.configFile)} is valid` : 'none, so the defaults apply';
  const features = Object.entries(FEATURES).map(async ([name, check]) => {
    try {
      return await check(project);
    } catch (error) {
      return [failed(name, error)];
    }
  });
  return [node, { name: 'config', status: 'ok', finding }, ...(await Promise.all(features)).flat()];
}

export function checkNode(version: string): Check {
  // These are the releases that can `require` an ES module.
  const [major = 0, minor = 0] = version.split('.').map(Number);
  return major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19)
    ? { name: 'Node', status: 'ok', finding: version }
    : { name: 'Node', status: 'fail', finding: `${version} is too old`, cure: 'Use Node 20.19, or 22.12 or later.' };
}

async function checkPlaywright(project: Project): Promise<Check[]> {
  const playwright = locatePlaywright(project);
  const { version, configFile, entry } = playwright;
  const probing = runProbes(playwright);
  const finding = `${version}, with ${configFile ? displayPath(configFile) : 'no config file'}`;
  const { chromium }: typeof import('@playwright/test') = require(entry);
  const browser = checkBrowser(hasOwnChromium(chromium.executablePath()));
  return [{ name: 'Playwright', status: 'ok', finding }, browser, ...checkCapabilities(project, await probing)];
}

function checkCapabilities({ config }: Project, working: string[]): Check[] {
  return Object.entries(CAPABILITIES).map(([name, { members, neededBy, without }]) => {
    if (working.includes(name)) return { name, status: 'ok', finding: `works, for ${neededBy.join(', ')}` };
    const status = neededBy.some((key) => valueAt(config, key.split('.'))) ? 'fail' : 'warn';
    return { name, status, finding: `does not work, so ${without}. It relies on ${members}`, cure: CURE };
  });
}

function checkBrowser(hasOwn: boolean): Check {
  const name = 'browser';
  if (hasOwn) return { name, status: 'ok', finding: "Playwright's own Chromium" };
  const found = chromiumOnPath();
  if (found) return { name, status: 'ok', finding: `${found}, since Playwright's own Chromium is not installed` };
  return { name, status: 'warn', finding: 'no Chromium', cure: 'For browser tests: npx playwright install chromium' };
}

function failed(name: string, error: unknown): Check {
  return { name, status: 'fail', finding: messageOf(error) };
}
