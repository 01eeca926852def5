import { test as base } from 'pwlabs';

export { expect } from 'pwlabs';

// Your own fixtures go here, on top of Playwright's and pwlabs'.
export const test = base.extend<{ basket: string[] }>({
  basket: async ({}, use) => {
    await use(['teapot']);
  },
});
