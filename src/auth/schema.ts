import * as z from 'zod';

export const authSchema = z.strictObject({});
