import * as z from 'zod';

export const containersSchema = z.record(z.string(), z.strictObject({}));
