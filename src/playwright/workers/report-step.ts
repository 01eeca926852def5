import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Location } from '@playwright/test';
import { packagePath } from '../../shared/system/paths.js';
import { playwright } from './runtime.js';
import { currentTest } from './test-events.js';

const FRAME = /^ +at (?:async )?(?:.*? \()?(.+):(\d+):(\d+)\)?$/gm;

let ownCode: string | undefined;

/** Runs `body` as a step of the report, placed at the user's line that led here. Outside a test it just runs. */
export async function reportStep<T>(title: string, body: () => T | Promise<T>): Promise<T> {
  return currentTest() ? playwright().test.step(title, body, { location: userLocation() }) : body();
}

/** Read from the stack's text, which Playwright has mapped back to the TypeScript source. */
function userLocation(): Location | undefined {
  ownCode ??= packagePath('dist') + path.sep;
  for (const [, place = '', line, column] of (new Error().stack ?? '').matchAll(FRAME)) {
    const file = place.startsWith('file:') ? fileURLToPath(place) : place;
    if (path.isAbsolute(file) && !file.startsWith(ownCode)) return { file, line: Number(line), column: Number(column) };
  }
  return undefined;
}
