import { expect, test } from 'vitest';
import { examplesIn } from '../support/docs.js';
import { hasChromium } from '../support/parts.js';
import { typeCheck } from '../support/types.js';
import { createSuite, expectPassed, PASSWORD, startApp } from './app.js';

const examples = examplesIn('docs/auth.md');
const env = { SHOP_PASSWORD: PASSWORD };

test.runIf(hasChromium()).each([
  ['pwlabs.config.json', 'tests/', 5],
  ['token.config.yaml', 'roles', 3],
  ['browser.config.ts', 'roles', 3],
])('the example specs pass with %s', async (config, filter, tests) => {
  const project = createSuite(await startApp(), undefined, examples);
  expectPassed(await project.pwlabs(['test', filter, '--pwlabs-config', config], { env }), tests);
});

test('the examples for plain Playwright pass', async () => {
  const app = await startApp();
  const project = createSuite(app, undefined, examples, { config: `globalSetup: './plain/global-setup.ts',` });
  expectPassed(await project.playwright(['test', 'plain/'], { env }), 1);
  expect(app.logins.toSorted()).toEqual(['admin', 'default']);
});

test('the examples type-check, as does a provider with the types of playwright-utils or with none, but no wrong option', async () => {
  const wrong = `import { test } from 'pwlabs/auth';
    // @ts-expect-error
    test.use({ authOptions: { user: 'admin' } });`;
  const providers = `import type { APIRequestContext } from '@playwright/test';
    import { type AuthOptions, type AuthProvider, setAuthProvider } from 'pwlabs/auth';
    type Data = Record<string, unknown>;
    type Cookie = { name: string; value: string; domain?: string; sameSite?: 'Strict' | 'Lax' | 'None' };
    interface Theirs {
      getEnvironment(options?: Partial<AuthOptions>): string;
      extractToken: (tokenData: Data) => string | null;
      extractCookies: (tokenData: Data) => Cookie[];
      isTokenExpired?: (rawToken: string) => boolean;
      manageAuthToken(request: APIRequestContext, options?: Partial<AuthOptions>): Promise<Data>;
    }
    export const use = (theirs: Theirs) => setAuthProvider(theirs);
    export const written: AuthProvider = {
      getEnvironment: (options = {}) => options.environment ?? 'local',
      getUserIdentifier: (options = {}) => options.userIdentifier ?? 'default',
      extractToken: (tokenData) => (typeof tokenData.token === 'string' ? tokenData.token : null),
      extractCookies: (tokenData: Data) => tokenData.cookies as Cookie[],
      isTokenExpired: (rawToken: string) => rawToken === '',
      async manageAuthToken(request, options = {}): Promise<Data> {
        const data: Data = await (await request.post(this.getEnvironment(options) + this.getUserIdentifier())).json();
        const token = this.extractToken(data);
        return token && !this.isTokenExpired?.(token) ? data : {};
      },
      clearToken: () => true,
    };
    export class Own implements AuthProvider {
      manageAuthToken = (request: APIRequestContext) => request.storageState();
    }
    // @ts-expect-error
    export const lacking: AuthProvider = {};`;
  expect(await typeCheck({ ...examples, 'wrong.ts': wrong, 'providers.ts': providers })).toBe('');
});
