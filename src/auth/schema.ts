import * as z from 'zod';
import { functionSchema, pathSchema } from '../shared/schemas.js';
import type { LoginFunction, ValidateFunction } from './types.js';

const name = z.string().min(1);
const headerName = z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/, 'must be the name of a header, such as "X-Api-Key"');
/** Node's timers overflow above this. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

const declaredLoginSchema = z
  .strictObject({
    path: name.describe('Where the login goes: a path under the base URL, or a whole URL.'),
    method: z.enum(['POST', 'PUT', 'GET']).default('POST').describe('The HTTP method.'),
    body: z
      .record(z.string(), z.unknown())
      .optional()
      .describe('What to send; "{email}" stands for that field of the user. By default, all of the user\'s fields.'),
    encoding: z.enum(['json', 'form']).default('json').describe('How the body is sent.'),
    headers: z.record(headerName, z.string()).optional().describe('Headers of the login request.'),
    token: z
      .union([name, z.strictObject({ header: headerName.describe('The header of the reply that holds the token.') })])
      .optional()
      .describe('Where the reply has the token, such as "data.token". Leave it out if the reply sets a cookie.'),
    cookie: name.optional().describe('Keep the token in this cookie.'),
    localStorage: name.optional().describe('Keep the token under this localStorage key.'),
    header: headerName.optional().describe('Send the token in this header. By default Authorization, if no cookie.'),
    prefix: z.string().optional().describe('Goes before the token in its header. "Bearer " for Authorization.'),
  })
  .refine((login) => login.token || !(login.cookie || login.localStorage || login.header), {
    path: ['token'],
    error: 'must say where the reply has the token, since cookie, localStorage or header is set',
  });

const inJson = name.optional().describe('Where that item\'s JSON has it, such as "tokens.access".');
const tokenSchema = z.union([
  z.strictObject({ cookie: name.describe('The cookie that is the session.') }),
  z.strictObject({ localStorage: name.describe('The localStorage key that holds the session.'), path: inJson }),
  z.strictObject({ sessionStorage: name.describe('The sessionStorage key that holds the session.'), path: inJson }),
]);

export const authSchema = z
  .strictObject({
    provider: pathSchema.optional().describe('A file whose default export is an AuthProvider.'),
    login: z
      .union([declaredLoginSchema, functionSchema<LoginFunction>()])
      .optional()
      .describe('How to log in, in place of a provider: an API request, or a function.'),
    users: z
      .record(name, z.record(z.string(), z.unknown()))
      .default({})
      .describe('Each user by name, with the fields that its login needs.'),
    defaultUser: name.optional().describe('The user that page, context and request are signed in as.'),
    pool: z
      .array(name)
      .min(1, 'must name at least one user')
      .refine((names) => new Set(names).size === names.length, 'must name each user once')
      .optional()
      .describe('In place of defaultUser: user names, of which each parallel worker gets its own.'),
    token: tokenSchema.optional().describe('Which value is the session, where pwlabs does not find the right one.'),
    origins: z
      .array(
        z
          .string()
          .regex(/^https?:\/\/[^\s/?#*@]+\/?$/i, 'must be an origin, such as "https://api.example.com"')
          .refine((url) => !/^https?:/i.test(url) || URL.canParse(url), 'must be a valid address'),
      )
      .optional()
      .describe("The app's other origins, such as its API's. They get a header token, and may hold the session."),
    sessionScope: z
      .enum(['shared', 'worker', 'test'])
      .optional()
      .describe('Who shares a login: all tests (the default), those of one worker, or none.'),
    environment: name.optional().describe('Keeps the sessions of deployments apart. By default TEST_ENV, or "local".'),
    storageDir: pathSchema.default('.auth').describe('The folder of the stored sessions.'),
    eager: z.boolean().default(true).describe('Log the users in before the tests. With false, each on first use.'),
    validate: z
      .union([name, functionSchema<ValidateFunction>()])
      .optional()
      .describe('Asks the app whether it knows a session: a path that then answers 2xx, or a function.'),
    ttl: z.int().positive().optional().describe('The longest that a session is used, in milliseconds.'),
    expiryMargin: z
      .int()
      .nonnegative()
      .optional()
      .describe('How long before it expires a session is renewed, in milliseconds. By default a minute.'),
    timeout: z
      .int()
      .positive()
      .max(MAX_TIMEOUT_MS)
      .optional()
      .describe('How long a login may take, in milliseconds. By default two minutes.'),
  })
  .refine(({ provider, login }) => !(provider && login), {
    path: ['provider'],
    error: 'must be left out where login is set',
  })
  .refine(({ defaultUser, pool }) => !(defaultUser && pool), {
    path: ['defaultUser'],
    error: 'must be left out where pool is set, which gives each worker its default user',
  });

export type AuthConfig = z.output<typeof authSchema>;
export type TokenPlace = z.output<typeof tokenSchema>;
export type DeclaredLogin = z.output<typeof declaredLoginSchema>;

declare module '../contract/run.js' {
  interface Config {
    auth?: AuthConfig | undefined;
  }
}
