import { readdirSync, readFileSync } from 'node:fs';
import { inflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { standIn } from '../slack/support.js';
import { hasChromium } from '../support/parts.js';
import { COOKIE_LOGIN, createSuite, expectPassed, PASSWORD, spec, startApp, USERS } from './app.js';

const AUTH = { login: COOKIE_LOGIN, users: USERS, defaultUser: 'shopper' };
const LEAKS = spec(
  `test('call log', async ({ request }) => expect(await request.get('/reply?status=500&cookie=other%3Dcanary%2Dset', { headers: { authorization: 'Own canary-sent' } })).toBeOK());
  test('cut short', ({ authToken }) => { throw new Error('.'.repeat(280) + authToken + '.'.repeat(650) + authToken); });
  test('in part', ({ authToken }) => { throw new Error('got ' + authToken.slice(0, 20) + '…'); });
  test('replaced since', async ({ request, authToken }) => { await request.get('/api/rotate'); expect(authToken).toBe('another'); });
  test('left open', ({ authToken, baseURL }) => void fetch(baseURL + '/files/' + authToken).catch(() => {}));`,
  'pwlabs/auth',
);

/** The start of each session that the app has seen, and the other canaries. */
function expectNoLeak(app, texts) {
  const issued = app.requests.flatMap(({ headers }) => /sid=([\w-]{8})/.exec(headers.cookie)?.[1] ?? []);
  expect(issued.length).toBeGreaterThan(0);
  expect(texts).toContain('••••••••');
  expect(texts).not.toMatch(new RegExp([...issued, 'canary-s'].join('|')));
}

test('no session reaches Slack, the job summary, --report or an annotation', async () => {
  const [app, slack] = [await startApp(), await standIn()];
  const config = {
    auth: AUTH,
    slack: { send: { token: slack.token, channel: '#ci', apiUrl: slack.apiUrl }, thread: true, mask: false },
  };
  const project = createSuite(app, undefined, { 'pwlabs.config.json': config });
  project.write({ 'a.spec.ts': LEAKS });
  const env = {
    GITHUB_STEP_SUMMARY: project.path('.git/summary.md'),
    PLAYWRIGHT_JSON_OUTPUT_NAME: project.path('.git/own.json'),
  };
  const { code, stderr } = await project.pwlabs(
    ['burn-in', '--repeat-each=1', '--report=report.json', '--reporter=json'],
    { env },
  );
  expect([code, slack.messages.length], stderr).toEqual([1, 2]);
  const annotations = project.json('.git/own.json').suites[0].specs.flatMap(({ tests }) => tests[0].annotations);
  expect(JSON.stringify(slack.messages)).toContain('cookie: ••••••••');
  for (const written of [
    slack.messages,
    project.json('report.json'),
    project.read('.git/summary.md'),
    annotations,
    stderr,
  ])
    expectNoLeak(app, JSON.stringify(written));
});

test("nor a shard's note, nor what another machine sends or saves for the shards", async () => {
  const app = await startApp();
  const files = { 'pwlabs.config.json': { auth: AUTH, slack: { send: { webhook: `${app.url}/reply?status=404` } } } };
  const [shard, merger] = [createSuite(app, undefined, files), createSuite(app, undefined, files)];
  shard.write({ 'a.spec.ts': LEAKS.replace(/'\.'\.repeat\(280\)/, "''") });
  await shard.pwlabs(['burn-in', '--repeat-each=1', '--shard=1/1', '--reporter=blob']);
  expect((await merger.pwlabs(['slack', 'send', shard.path('blob-report')])).stderr).toContain('The payload is in');
  expectNoLeak(app, shard.read('blob-report/slack-payload.json') + shard.read('blob-report/pwlabs-shard-1-of-1.json'));
});

/** The text of all files in a zip, by its central directory. */
function unzip(bytes) {
  const texts = [];
  for (let at = bytes.readUInt32LE(bytes.lastIndexOf('PK\x05\x06') + 16); bytes.readUInt32LE(at) === 0x02014b50; ) {
    const local = bytes.readUInt32LE(at + 42);
    const start = local + 30 + bytes.readUInt16LE(local + 26) + bytes.readUInt16LE(local + 28);
    const data = bytes.subarray(start, start + bytes.readUInt32LE(at + 20));
    texts.push(String(bytes.readUInt16LE(at + 10) ? inflateRawSync(data) : data));
    at += 46 + bytes.readUInt16LE(at + 28) + bytes.readUInt16LE(at + 30) + bytes.readUInt16LE(at + 32);
  }
  return texts.join('\n');
}

test.runIf(hasChromium())('a login in the middle of a test leaves no password in its steps or its trace', async () => {
  const app = await startApp();
  const auth = `{ users: ${JSON.stringify(USERS)}, defaultUser: 'shopper', eager: false, validate: '/api/me',
    async login({ page, request, user }) {
      if (user.name === 'shopper') return void (await request.post('/api/login', { data: user }));
      await page.goto('/login');
      await page.getByLabel('Name').fill(user.name);
      await page.getByLabel('Password').fill(user.password);
      await page.getByRole('button').click();
      await page.waitForURL('/');
    } }`;
  const body = `import { clearAuthToken } from 'pwlabs/auth';
    test('both', async ({ page, asUser }) => {
      await page.goto('/before');
      clearAuthToken();
      const [admin, shopper] = await Promise.all([asUser('admin'), asUser('shopper'), page.goto('/during')]);
      expect([await shown(admin.page), await who(shopper.request)]).toEqual(['admin', 'shopper']);
    });`;
  const project = createSuite(app, auth, { 'a.spec.ts': spec(body, 'pwlabs/auth') });
  expectPassed(await project.pwlabs(['test', '--trace=on', '--reporter=list,blob']), 1);
  for (const file of ['test-results/a-both/trace.zip', 'blob-report/report.zip']) {
    const text = unzip(readFileSync(project.path(file)));
    expect(text, file).toContain('/during');
    expect(text.match(/.{0,200}c0rrect/g), file).toBeNull();
  }
  expect(app.logins).toHaveLength(3);
});

test.runIf(hasChromium())('a network recording has no declared password, and plays with another one', async () => {
  const app = await startApp();
  const body = `test('posts', async ({ page, context, networkRecorder }) => {
    await networkRecorder.setup(context);
    await page.goto('/');
    const statuses = await page.evaluate((password) => {
      const parts = new FormData();
      parts.set('password', password);
      const bodies = [JSON.stringify({ password }), new URLSearchParams({ password }), parts];
      return Promise.all(bodies.map(async (body, at) => (await fetch('/reply?status=20' + at, { method: 'POST', body })).status));
    }, process.env.GUESS);
    expect(statuses).toEqual([200, 201, 202]);
  });`;
  const auth = { login: COOKIE_LOGIN, users: { ann: { password: '${GUESS}' } }, eager: false };
  const project = createSuite(app, auth, { 'a.spec.ts': spec(body, 'pwlabs') });
  expectPassed(await project.pwlabs(['test'], { env: { PW_NET_MODE: 'record', GUESS: PASSWORD } }), 1);
  const [file] = readdirSync(project.path('har-files/a.spec.ts'));
  expect(project.read(`har-files/a.spec.ts/${file}`)).toMatch(/^(?![\s\S]*c0rrect)[\s\S]*password=REDACTED/);
  app.requests.length = 0;
  expectPassed(await project.pwlabs(['test'], { env: { PW_NET_MODE: 'playback', GUESS: 'a "new" one' } }), 1);
  expect(app.requests).toEqual([]);
});
