import * as z from 'zod';

export const burnInSchema = z.strictObject({});
