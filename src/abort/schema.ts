import * as z from 'zod';

export const abortSchema = z.strictObject({ requests: z.boolean().default(true) });
