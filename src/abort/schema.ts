import * as z from 'zod';

export const abortSchema = z
  .strictObject({
    requests: z
      .boolean()
      .default(true)
      .describe('Cancel the fetch and node:http requests that a test has in flight when it times out.'),
  })
  .describe('What is cancelled when a test times out.');

declare module '../contract/run.js' {
  interface Config {
    abort: z.output<typeof abortSchema>;
  }
}
