import * as z from 'zod';

export const quarantineSchema = z.array(z.strictObject({}));
