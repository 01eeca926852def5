// Fills an origin's storage once in each tab: what the app then removes, as at a logout, stays removed. Nothing in a tab
// outlasts every kind of logout, so the tab keeps no mark. Once it is filled, it gets a second script that undoes the first.

import { randomUUID } from 'node:crypto';
import type { BrowserContext, Frame, Page } from '@playwright/test';
import { withoutSteps } from '../../playwright/insides/unrecorded.js';
import type { StorageItem } from '../types.js';
import { prepareNewPages, type Release } from './pages.js';

type Seed = { area: 'localStorage' | 'sessionStorage'; origin: string; items: StorageItem[] };
type Marked = Seed & { mark: string };

export async function seedStorage(context: BrowserContext, given: Seed): Promise<Release> {
  const seed = { ...given, mark: `pwlabs-${randomUUID()}` };
  const filled = new WeakSet<Page>();
  const isThere = (page: Page): boolean => page.url().startsWith(`${seed.origin}/`);
  // A page may close at any moment.
  const quietly = <T>(page: Page, call: () => Promise<T>): Promise<T | undefined> =>
    withoutSteps(page, call).catch(() => undefined);
  const markFilled = async (page: Page): Promise<void> => {
    if (filled.has(page)) return;
    filled.add(page);
    await quietly(page, () => page.addInitScript(undoFill, seed.mark));
  };
  const onNavigation = (frame: Frame): void => {
    if (!frame.parentFrame() && isThere(frame.page())) void markFilled(frame.page());
  };
  const follow = (page: Page): void => {
    page.on('framenavigated', onNavigation);
    onNavigation(page.mainFrame());
  };

  await context.addInitScript(fill, seed);
  for (const page of context.pages().filter(isThere)) await page.evaluate(fill, seed);
  context.on('page', follow).pages().forEach(follow);
  const stop = prepareNewPages(context, async (page) => {
    const others = context.pages().filter((other) => filled.has(other) && isThere(other));
    const areEmpty = await Promise.all(others.map((other) => quietly(other, () => other.evaluate(isEmptied, seed))));
    if (areEmpty.includes(true)) await markFilled(page);
  });
  return async () => {
    stop();
    for (const page of context.off('page', follow).pages()) page.off('framenavigated', onNavigation);
  };
}

// These run in the page.

function fill({ area, origin, items, mark }: Marked): void {
  if (location.origin !== origin || window.top !== window) return;
  // A popup has the storage of the app's page that opened it. Another origin's opener cannot be read.
  if (window.opener && Object.getPrototypeOf(window.opener) !== null) return;
  const before = items.map(({ name }) => [name, window[area].getItem(name)] as const);
  for (const { name, value } of items) window[area].setItem(name, value);
  Reflect.set(window, Symbol.for(mark), () => {
    for (const [name, value] of before)
      value === null ? window[area].removeItem(name) : window[area].setItem(name, value);
  });
}

function undoFill(mark: string): void {
  Reflect.get(window, Symbol.for(mark))?.();
}

function isEmptied({ area, items }: Seed): boolean {
  return items.every(({ name }) => window[area].getItem(name) === null);
}
