import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scrubberOf, secretsIn } from '../../src/shared/scrubber.js';

const { error, text } = scrubberOf([]);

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
});

test('other lines and titles stay', () => {
  expect(error('- accept: */*\n- cookie: a=b\n- host: app')).toBe('- accept: */*\n- cookie: ••••••••\n- host: app');
  expect(text('authorization: admins only')).toBe('authorization: admins only');
});

test("a session's values are hidden, with what is in them, and its plain words are not", () => {
  const scrub = scrubberOf(
    secretsIn({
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
  expect(scrubberOf(secretsIn(nested)).text('canary-5 canary-6')).toBe('•••••••• ••••••••');
  expect(scrub('checkout in New York at example.com')).toBe('checkout in New York at example.com');
});

test('any 16 characters of an opaque value are hidden', () => {
  const property = fc.property(fc.stringMatching(/^([a-f\d+/]{40}7|[g-s]{41})$/), fc.nat(25), (secret, at) => {
    expect(scrubberOf([secret]).text(`got ${secret.slice(at, at + 16)}…`)).toBe('got ••••••••…');
  });
  fc.assert(property, { seed: 17 });
});
