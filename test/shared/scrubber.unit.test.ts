import fc from 'fast-check';
import { expect, test } from 'vitest';
import { secretsInSession } from '../../src/shared/secrets/collect.js';
import { scrubberOf } from '../../src/shared/secrets/scrubber.js';
import { SecretSet } from '../../src/shared/secrets/secret-set.js';

const hiding = (secrets: string[]) => scrubberOf(new SecretSet().add(secrets));
const { error, text } = hiding([]);

test.each([
  '  - cookie: a=canary; b=canary',
  '\u001b[2m  - Set-Cookie: a=canary; Path=/\u001b[22m',
  'sent Proxy-Authorization: Basic canary',
  '{"authorization":"Bearer \\" canary","kept":1}',
  "{ 'set-cookie': [\n 'a=canary',\n 'b=canary'\n] }",
  '"{\\"cookie\\":\\"a=canary\\"}"',
  '+   "name": "Cookie",\n+   "value": "a=canary",',
  '+ "set-cookie": "a=1\n+ b=canary",',
  "set-cookie: [ 'a[0]=1', 's=canary' ]",
  'Cookie: "a"; x=canary',
  "Map { 'cookie' => 'a=canary' }",
  'cookie: sid=canary-0123456789\nResponse text: no session canary-0123456789',
])('the value of a credential header is hidden in %j', (line) => {
  expect(error(line)).toMatch(/^(?![\s\S]*canary)[\s\S]*•{8}/);
  expect(error(error(line))).toBe(error(line));
});

test('other lines and titles stay', () => {
  expect(error('- accept: */*\n- cookie: a=b\n- host: app')).toBe('- accept: */*\n- cookie: ••••••••\n- host: app');
  expect(text('authorization: admins only')).toBe('authorization: admins only');
});

test("a session's values are hidden, with what is in them, and its plain words are not", () => {
  const scrub = hiding(
    secretsInSession({
      cookies: [
        { name: 'sid', value: 's%3Acanary.one', domain: 'example.com' },
        { name: 'step', value: 'checkout' },
      ],
      origins: [
        {
          localStorage: [{ name: 'user', value: '{"token":"canary-two","city":"New York"}' }],
          indexedDB: [{ stores: [{ records: [{ value: { key: 'canary-three' } }] }] }],
        },
      ],
      pwlabs: { token: 'canary', sessionStorage: [{ items: [{ name: 'tab', value: 'canary four' }] }] },
    }),
  ).text;
  expect(scrub('s:canary.one canary-two canary-three canary+four canary')).toBe(Array(5).fill('••••••••').join(' '));
  const nested = { name: 'root', value: JSON.stringify({ auth: '{"jwt":"canary-5","header":"Bearer canary-6"}' }) };
  expect(hiding(secretsInSession(nested)).text('canary-5 canary-6')).toBe('•••••••• ••••••••');
  expect(scrub('checkout in New York at example.com')).toBe('checkout in New York at example.com');
});

test('any 16 characters of an opaque value are hidden', () => {
  const property = fc.property(fc.stringMatching(/^([a-f\d+/]{40}7|[g-s]{41})$/), fc.nat(25), (secret, at) => {
    expect(hiding([secret]).text(`got ${secret.slice(at, at + 16)}…`)).toBe('got ••••••••…');
  });
  fc.assert(property, { seed: 17 });
});

test('secrets that overlap or contain each other, and passwords inside URLs, are hidden whole', () => {
  const { text } = hiding(['a.b', 'a.b+c', '', 'one-two', 'two-three', '••']);
  expect(text('a.b a.b+c one-two-three pg://me:p@ss@db/x')).toBe('•••••••• •••••••• •••••••• pg://me:••••••••@db/x');
});

test("a password that equals a user's name is hidden except where a message names that user", () => {
  expect(hiding(['shopper1']).error('could not log in "shopper1": sent shopper1. Check auth.users.shopper1.')).toBe(
    'could not log in "shopper1": sent ••••••••. Check auth.users.shopper1.',
  );
});

test.each(['é', '"', '😀', 'a\\'])('a long secret made of %s is hidden', (piece) => {
  const secret = piece.repeat(2000 / piece.length);
  expect(hiding([secret]).text(`got ${secret}.`)).toBe('got ••••••••.');
});

// A search that backtracks would never end.
test.each(['\\', '\\"', '%25 ', '&amp;'])(
  'a text that nearly matches a secret made of %j is left as it is',
  (piece) => {
    const text = `a${piece.repeat(150)}?b`;
    expect(hiding([`a${piece.repeat(60)}!b`]).text(text)).toBe(text);
  },
);
