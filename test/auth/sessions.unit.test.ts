import { expect, test } from 'vitest';
import { accountOf } from '../../src/auth/accounts/account.js';
import { sessionFor } from '../../src/auth/sessions/sessions.js';
import { settingsOf } from '../../src/auth/settings.js';
import { configSchema } from '../../src/config/schema.js';
import { createProject } from '../support/project.js';
import { COOKIE_LOGIN, startApp, TOKEN_LOGIN, user } from './app.js';

/** Gives a function that asks for ann's session at an app, with a store that lasts from one call to the next. */
function createStore() {
  const { dir } = createProject({}, { git: false });
  return (app, auth, wish = {}) => {
    const settings = settingsOf({ config: configSchema.parse({ auth }), configFile: undefined, dir });
    return sessionFor(accountOf(settings, { userIdentifier: 'ann', environment: 'local' }, app.url), { use: {} }, wish);
  };
}

test('a stored session is dropped when the base URL or the credentials change', async () => {
  const [app, moved] = [await startApp(), await startApp()];
  const ask = createStore();
  for (const [where, name] of [
    [app, 'ann'],
    [app, 'ann'],
    [moved, 'ann'],
    [moved, 'renamed'],
  ]) {
    await ask(where, { login: COOKIE_LOGIN, users: { ann: user(name) } });
  }
  expect([app.logins, moved.logins]).toEqual([['ann'], ['ann', 'renamed']]);
});

test('validate as a function keeps a session that works, and replaces one that the app has forgotten', async () => {
  const app = await startApp();
  const ask = createStore();
  const validate = async ({ request, user }) => (await (await request.get('/api/me')).json()).name === user.name;
  const asked = async () => {
    app.requests.length = 0;
    await ask(app, { login: TOKEN_LOGIN, users: { ann: user('ann') }, validate }, { recheck: true });
    return app.requests.map(({ path }) => path);
  };
  // After a login it is also asked as a signed-out visitor.
  expect(await asked()).toEqual(['/api/token', '/api/me', '/api/me']);
  expect(await asked()).toEqual(['/api/me']);
  app.sessions.clear();
  expect(await asked()).toEqual(['/api/me', '/api/token', '/api/me', '/api/me']);
});
