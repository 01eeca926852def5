import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Location } from '@playwright/test';
import { packageOf } from '../insides/installation.js';
import { playwright } from './runtime.js';
import { currentTest } from './test-events.js';

const FRAME = /^ +at (?:async )?(?:.*? \()?(.+):(\d+):(\d+)\)?$/gm;

/** Runs `body` as a step of the report, placed at the user's line that led here. Outside a test it just runs. */
export async function reportStep<T>(title: string, body: () => T | Promise<T>): Promise<T> {
  return currentTest() ? playwright().test.step(title, body, { location: userLocation() }) : body();
}

/** Read from the stack's text, which Playwright has mapped back to the TypeScript source. */
function userLocation(): Location | undefined {
  for (const [, place = '', line, column] of (new Error().stack ?? '').matchAll(FRAME)) {
    const file = place.startsWith('file:') ? fileURLToPath(place) : place;
    if (path.isAbsolute(file) && !packageOf(file)) return { file, line: Number(line), column: Number(column) };
  }
  return undefined;
}
