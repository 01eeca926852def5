import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { inspect } from 'node:util';
import { expect as playwrightExpect } from '@playwright/test';
import fc from 'fast-check';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { isSecretName } from '../../src/shared/secrets/names.js';
import { escapeRegExp } from '../../src/shared/text.js';

const MASK = '••••••••';
const words = (text: string) => text.trim().split(/\s+/);
const base64 = (text: string) => Buffer.from(text).toString('base64');

/** The registry forgets nothing, so each test loads its own. */
let scrubber: typeof import('../../src/contract/secrets.js').scrubber;
beforeEach(async () => {
  vi.resetModules();
  ({ scrubber } = await import('../../src/contract/secrets.js'));
});
afterEach(() => void vi.unstubAllEnvs());

function runWith(config = {}, env = {}) {
  const dir = mkdtempSync(path.join(tmpdir(), 'pwlabs-secrets-'));
  onTestFinished(() => rmSync(dir, { recursive: true }));
  return { dir, scratchDir: dir, config: { containers: {}, ...config }, env };
}

test('a name is secret by its words', () => {
  const secret = words(`DB_PWD MYSQL_PWD PGPASSWORD DBPASS DB_PASS_2 ADMIN_PW pwd userPassword SSH_PASSPHRASE JWT
    STRIPE_KEY STRIPE_KEY_LIVE API_KEY APIKey apikey x-api-key AWS_SECRET_ACCESS_KEY SECRET_KEY_BASE COSMOS_PRIMARY_KEY
    GH_TOKEN NGROK_AUTHTOKEN TOKEN_ADMIN clientSecret VAULT_SECRET_ID VERCEL_BYPASS_SECRET BASIC_AUTH AUTH_HEADER
    npm_config__auth Authorization SLACK_WEBHOOK_URL CARD_PIN otp SESSION_ID set-cookie credentials HASH_SALT`);
  const harmless = words(`GIT_AUTHOR_NAME CI_COMMIT_AUTHOR PWD OLDPWD SSH_AUTH_SOCK XAUTHORITY BYPASS COMPASS PASS_RATE
    PASSENGER_COUNT PASSPORT_NUMBER PUBLIC_KEY STRIPE_PUBLISHABLE_KEY NEXT_PUBLIC_API_KEY RECAPTCHA_SITE_KEY CACHE_KEY
    sortKey PRIMARY_KEY KEY_VAULT KEYBOARD MONKEY KEYCLOAK_REALM TOKEN_FILE PRIVATE_KEY_PATH PWLABS_AUTH_DIR TOKEN_URL
    AUTH_USER AUTH_PROVIDER AUTH0_DOMAIN TOKEN_TTL SECRET_NAME TOKENIZER SECRETARY SHIPPING DESKTOP_SESSION
    cookie_consent`);
  expect([...secret, ...harmless].filter(isSecretName)).toEqual(secret);
});

// Joined here, so that no scanner takes this file for a leak.
const SHAPED = [
  ['eyJ', 'hbGciOiJub25lIn0.eyJzdWIiOiIxIn0.c2ln'],
  ['sk_live_', 'a1B2'.repeat(6)],
  ['ghp_', 'a1B2'.repeat(9)],
  ['github_pat_', 'a1B2_'.repeat(9)],
  ['glpat-', 'a1B2'.repeat(5)],
  ['xoxb-', '12-34-abcdef'],
  ['AKIA', 'A1B2'.repeat(4)],
  ['https://hooks.slack.com', '/services/T1/B2/abc'],
  ['https%3A%2F%2Fhooks.slack.com', '%2Fservices%2FT1%2FB2%2Fabc'],
  ['-----BEGIN EC ', 'PRIVATE KEY-----\nMHcCAQEE\n-----END EC PRIVATE KEY-----'],
].map((parts) => parts.join(''));

test.each(SHAPED)('%j is hidden by its shape, though no variable holds it', (value) => {
  expect(scrubber().text(`got "${value}", and x%3D${value}`)).toBe(`got "${MASK}", and x%3D${MASK}`);
});

test.each([
  ['DATABASE_URL', 'postgres://shop:p%40ss-w0rd@db/shop', 'p@ss-w0rd'],
  ['REDIS', 'redis://:hunter2@cache', 'hunter2'],
  ['REMOTE', 'https://0123456789abcdef0123@git/shop', '0123456789abcdef0123'],
  ['CONNECTION', 'Server=db;User=sa;Password=hunter2;', 'hunter2'],
  ['SETTINGS', '{"apiKey":"hunter2"}', 'hunter2'],
  ['AUTH_HEADER', 'Bearer hunter2', 'hunter2'],
  ['ANYTHING', SHAPED[2], SHAPED[2].slice(8, 28)],
  ['SIGNING_KEY', 'first-line\nsecond-line\n', 'second-line'],
  ['DB_PWD', 'swordfish', 'swordfish'],
  ['DB_PWD', 'pw12', 'pw12'],
])('%s=%j hides %j where that appears alone', (name, value, part) => {
  expect(scrubber().text(`got ${part}.`)).toBe(`got ${part}.`);
  vi.stubEnv(name, value);
  expect(scrubber().text(`got ${part}.`)).toBe(`got ${MASK}.`);
});

test.each([
  [{ POSTGRES_PASSWORD: 'postgres', A_TOKEN: 'test', AUTH: 'true' }, 'test of postgres is true'],
  [{ DATABASE_URL: 'pg://webshop:webshop@db', DB_USER: 'shopper', DB_PWD: 'shopper' }, 'a shopper in the webshop'],
  [{ DB_PWD: 'checkout' }, 'checkouts in tests/checkout/checkout-flow.spec.ts:3'],
  [{ GIT_AUTHOR_NAME: 'Ann Author', CACHE_KEY: 'linux-20' }, 'Ann Author on linux-20'],
  [{ GOOGLE_APPLICATION_CREDENTIALS: '/srv/shop-2024/ci/account.json' }, 'no /srv/shop-2024/ci/account.json'],
  [{}, '{"url":"http://localhost:3000","email":"ann@example.com"}'],
  [{}, 'POST http://localhost/api/webhooks/stripe in task_test_something, with Bearer token-authentication'],
])('with %j, %j is not garbled', (env, text) => {
  expect(scrubber(runWith({}, env)).error(text)).toBe(text);
});

test("a run's environment, users, login, containers and Slack target are all known", () => {
  const run = runWith(
    {
      auth: { users: { ann: { email: 'ann@example.com', pin: 481_516 } }, login: { headers: { 'X-Key': 'canary-1' } } },
      containers: { db: { environment: { MYSQL_PWD: 'canary-2' }, exports: { URL: 'db://a:canary-3@{host}' } } },
      slack: { send: { webhook: 'http://127.0.0.1/canary-4', token: 'canary-5', channel: '#builds' } },
    },
    { EXPORTED_TOKEN: 'canary-6' },
  );
  const secrets = words('481516 canary-1 canary-2 canary-3 http://127.0.0.1/canary-4 canary-5 canary-6');
  expect([...secrets, 'ann@example.com #builds'].map(scrubber(run).text)).toEqual([
    ...secrets.map(() => MASK),
    'ann@example.com #builds',
  ]);
});

test('a session or a variable that changes is hidden with its old value and its new one', () => {
  const run = runWith();
  const folder = path.join(run.dir, '.auth/local/ann');
  mkdirSync(folder, { recursive: true });
  const scrubbed = ['1', '22'].map((end) => {
    writeFileSync(path.join(folder, 'storage-state.json'), JSON.stringify({ cookies: [{ value: `cookie-${end}` }] }));
    vi.stubEnv('API_KEY', `apikey-${end}`);
    return scrubber(run).text('cookie-1 apikey-1 cookie-22 apikey-22');
  });
  expect(scrubbed).toEqual([`${MASK} ${MASK} cookie-22 apikey-22`, `${MASK} ${MASK} ${MASK} ${MASK}`]);
});

function failureOf(assertion: () => void): string {
  try {
    assertion();
  } catch (error) {
    return error.message;
  }
  throw new Error('The assertion passed.');
}

const json = (text: string) => JSON.stringify(text);
const ENTITIES = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#x27;' };
const SPELLINGS: Record<string, (secret: string) => string> = {
  plain: (secret) => secret,
  JSON: json,
  'JSON in JSON': (secret) => json(json(secret)),
  'ASCII JSON': (secret) =>
    json(secret).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
  inspect: (secret) => inspect({ secret }),
  'a URL component': encodeURIComponent,
  'a URL, in lower case': (secret) => encodeURI(secret).replace(/%../g, (byte) => byte.toLowerCase()),
  'a URL in a URL': (secret) => encodeURIComponent(encodeURIComponent(secret)),
  'JSON in a form': (secret) => String(new URLSearchParams({ body: json(secret) })),
  HTML: (secret) => secret.replace(/[&<>"']/g, (character) => ENTITIES[character]),
  toBe: (secret) => failureOf(() => playwrightExpect(secret).toBe('other')),
  toEqual: (secret) => failureOf(() => playwrightExpect({ body: json(secret) }).toEqual({})),
  toMatch: (secret) => failureOf(() => playwrightExpect('other').toMatch(new RegExp(escapeRegExp(secret)))),
  'not.toContain': (secret) => failureOf(() => playwrightExpect(secret).not.toContain('Z')),
  'colour codes': (secret) => secret.replace('Z', '\u001b[7mZ\u001b[27m'),
};
/** Its ends are in every spelling, so a text that has neither has no spelling of it. */
const passwords = fc
  .array(fc.constantFrom(...'\\\\"\'`%&+ <>/$.*(?#=@:\tnu5Cé😀'), { minLength: 1, maxLength: 12 })
  .map((middle) => `QZ7${middle.join('')}8XJ`);

test.each(Object.keys(SPELLINGS))('any password is hidden in this spelling, once and for all: %s', (spelling) => {
  const run = runWith();
  const property = fc.property(passwords, (password) => {
    const { text, error } = scrubber({ ...run, env: { DB_PWD: password } });
    const scrubbed = text(SPELLINGS[spelling](password));
    expect(scrubbed).toMatch(/^(?![\s\S]*(QZ7|8XJ))[\s\S]*•{8}/);
    expect([text(scrubbed), error(scrubbed)]).toEqual([scrubbed, scrubbed]);
  });
  fc.assert(property, { seed: 22, numRuns: 40 });
});

test.each(['a', 'an', 'ann'])('a password is hidden in the Basic auth of the user %j', (user) => {
  vi.stubEnv('DB_PWD', 'c0rrect horse');
  expect(scrubber().text(base64(`${user}:c0rrect horse`))).toMatch(/^\w{3,6}•{8}\w?=*$/);
});
