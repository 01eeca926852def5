import * as z from 'zod';

export const slackSchema = z.strictObject({});
