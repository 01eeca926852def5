import type { BrowserContext, Page } from '@playwright/test';

/** Takes back what was done to a context. An editor hands the same context to the next test. */
export type Release = () => Promise<void>;

/** Has `newPage` wait for some work on the page. Gives the function that ends this. */
export function prepareNewPages(context: BrowserContext, prepare: (page: Page) => Promise<unknown>): () => void {
  const { newPage } = context;
  context.newPage = async () => {
    const page = await newPage.call(context);
    await prepare(page);
    return page;
  };
  return () => Object.assign(context, { newPage });
}
